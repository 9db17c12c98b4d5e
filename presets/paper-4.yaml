version: 1
title: Four regions
description: The paper's third example, by the paper's method. Hub borders all the others and
  emits the most; North and South also border each other, and coincide.
players: [West, Hub, North, South]
borders:
  - [West, Hub]
  - [Hub, North]
  - [Hub, South]
  - [North, South]
solver:
  method: value-iteration
  degree: 4
  step: 0.001

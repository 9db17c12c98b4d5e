version: 1
title: Two neighbours
description: The paper's first example, by the paper's method. Two equal regions share one
  border, so their paths coincide.
players: [West, East]
borders:
  - [West, East]
solver:
  method: value-iteration
  degree: 16
  step: 0.001

version: 1
title: Three regions in a row
description: The paper's second example, by the paper's method. The middle region has two
  neighbours to share its pollution with, and emits the most.
players: [West, Centre, East]
borders:
  - [West, Centre]
  - [Centre, East]
solver:
  method: value-iteration
  degree: 7
  step: 0.001

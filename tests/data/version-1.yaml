version: 1
title: Every key
description: A file as version 1 saves it.
players: [Union, East]
regions: [West, Centre, East]
owners: [Union, Union, East]
borders:
- [West, Centre]
- [Centre, East, 0.5]
wind:
- [West, East, 0.25]
concept: feedback
parameters:
  benefit: [0.5, 0.6, 0.5]
  damage: 1
  decay: 0.8
  discount: 0.05
  emission_factor: 1
  area: [1, 2, 1]
  exchange: [0, 0, 0.1]
  outside_stock: 0.1
  reaction: 0.1
  damage_exponent: 2
solver:
  method: newton
  degree: [auto, 5, 6]
  step: 0
  control_degree: auto
  level: auto
  stock_max: auto
  emission_max: auto
  tolerance: 1e-9
  stop: residual
  blocks: auto
  max_iterations: 100
simulation:
  initial: 0
  horizon: 8
  step: 0.02

version: 1
title: Nonlinear decay
description: Nature cleans up faster when the stock is high, so the players emit more than under
  linear decay. There is no exact solution; Newton's method finds this one.
players: [West, East]
borders:
  - [West, East]
parameters:
  reaction: 0.5

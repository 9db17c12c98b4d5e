version: 1
title: One player stops emitting
description: Park suffers five times the damage and ends by emitting nothing. The rules then have
  a kink, no exact solution holds, and the accuracy on show drops.
players: [Town, Park]
borders:
  - [Town, Park]
parameters:
  damage: [1, 5]

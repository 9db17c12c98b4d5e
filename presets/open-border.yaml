version: 1
title: An open border
description: Coast also borders a cleaner outside world, which carries its pollution away. It
  emits more than Inland, and still has the lower stock.
players: [Coast, Inland]
borders:
  - [Coast, Inland]
parameters:
  exchange: [1, 0]
  outside_stock: 0.1

version: 1
title: Unequal neighbours
description: Town gains more from emitting and Park suffers more from the stock. Town emits the
  most, and Park is left the worse off.
players: [Town, Park]
borders:
  - [Town, Park]
parameters:
  benefit: [0.55, 0.5]
  damage: [1, 1.2]

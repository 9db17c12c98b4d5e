version: 1
title: A downwind victim
description: The wind carries pollution from Up towards Down. Up has the lowest stock and fares
  the best; Down emits the least, and still has the highest stock.
players: [Up, Middle, Down]
borders:
  - [Up, Middle]
  - [Middle, Down]
wind:
  - [Up, Middle, 0.3]
  - [Middle, Down, 0.3]

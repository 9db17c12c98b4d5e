version: 1
title: A downwind victim
description: The wind carries pollution from Up to Down. Up emits the most and fares the best;
  Down emits the least and has the highest stock.
players: [Up, Middle, Down]
borders:
  - [Up, Middle]
  - [Middle, Down]
wind:
  - [Up, Middle, 0.3]
  - [Middle, Down, 0.3]

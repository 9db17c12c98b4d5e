version: 1
title: More neighbours, more pollution
description: Four regions that all border each other. Each keeps less of its own pollution than
  in a pair, so the stock is higher; the cooperative stock is the same.
players: [North, East, South, West]
borders:
  - [North, East]
  - [North, South]
  - [North, West]
  - [East, South]
  - [East, West]
  - [South, West]

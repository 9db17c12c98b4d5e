version: 1
title: Who would lose by a treaty
description: Cooperation raises total welfare, but Mill hardly minds the pollution and would lose
  by it. A treaty needs a payment from Farm. Press 4 to compare.
players: [Mill, Farm]
borders:
  - [Mill, Farm, 0.3]
parameters:
  benefit: [0.4, 0.6]
  damage: [0.3, 1]

version: 1
title: Noisy pollution
description: Weather shakes each stock in proportion to its size, so it never comes to rest. Damage
  is convex, so the risk hurts, and Coast, which is shaken more, emits less as a precaution.
players: [Coast, Inland]
borders:
  - [Coast, Inland, 0.3]
parameters:
  discount: 0.05
  volatility: [0.25, 0.1]

version: 1
title: Twelve regions
description: A three by four map with nonlinear decay, solved on a sparse grid. The two inner
  regions emit the most and the corners the least. Press 6 for the map.
players: [A1, A2, A3, A4, B1, B2, B3, B4, C1, C2, C3, C4]
borders:
  - [A1, A2]
  - [A1, B1]
  - [A2, A3]
  - [A2, B2]
  - [A3, A4]
  - [A3, B3]
  - [A4, B4]
  - [B1, B2]
  - [B1, C1]
  - [B2, B3]
  - [B2, C2]
  - [B3, B4]
  - [B3, C3]
  - [B4, C4]
  - [C1, C2]
  - [C2, C3]
  - [C3, C4]
parameters:
  reaction: 0.5

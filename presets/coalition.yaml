version: 1
title: A coalition and a free rider
description: West and Centre act as one and cut their emissions. East stays out, emits more than
  either, and fares the best. Press c on a region to change its owner.
players: [West+Centre, East]
regions: [West, Centre, East]
owners: [1, 1, 2]
borders:
  - [West, Centre]
  - [Centre, East]
parameters:
  decay: 0.8

version: 1
title: Feedback pollutes more than open loop
description: A player who watches the stock emits less as it rises, which invites the others to
  emit more. Players committed to paths offer no such invitation. Press 4 to compare.
players: [North, East, West]
borders:
  - [North, East]
  - [East, West]
  - [West, North]
parameters:
  decay: 0.4

version: 1
title: Impatience pollutes
description: The benefit of emitting comes now and the damage later, so the stock rises with the
  discount rate. Select discount and hold - to make the players patient.
players: [West, East]
borders:
  - [West, East]
parameters:
  discount: 1

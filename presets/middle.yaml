version: 1
title: The middle region emits more
description: Three regions that differ only in where they lie. Centre exports pollution over two
  borders, so it emits more than West and East.
players: [West, Centre, East]
borders:
  - [West, Centre]
  - [Centre, East]

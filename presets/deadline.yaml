version: 1
title: A treaty deadline
description: At time 10 a treaty takes over, and fines each country for the stock that it has left.
  Both pollute as usual until the deadline is near, and only then cut back. Press 3, then Space, to
  watch the rule change.
players: [North, South]
borders:
  - [North, South, 0.5]
parameters:
  benefit: [0.5, 0.6]
  damage: 0.2
  discount: 0.05
  end_time: 10
  terminal_damage: 0.7
simulation: {initial: 0.3}

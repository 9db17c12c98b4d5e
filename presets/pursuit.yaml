version: 1
title: Pursuit and evasion
description: The hound wants the gap x small when time runs out, and the hare wants it large. Running
  costs the hare more, so the gap shrinks but never closes, and each runs at a constant speed.
model:
  constants: {stake: 4, hound: 1, hare: 2}
  states:
    x: {min: -2, max: 2, rate: flee - chase}
  players:
    - name: Hound
      controls: {chase: {}}
      payoff: "(hare * flee^2 - hound * chase^2) / 2"
      terminal: "-stake * x^2 / 2"
    - name: Hare
      controls: {flee: {}}
      payoff: "(hound * chase^2 - hare * flee^2) / 2"
      terminal: "stake * x^2 / 2"
parameters: {discount: 0, end_time: 2}
simulation: {initial: 1}

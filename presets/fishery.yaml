version: 1
title: A sole owner's fishery
description: Profit is linear in effort (Clark), so the rule is all or nothing. The owner waits
  while the stock is below its best level, fishes flat out above it, and then holds it there.
model:
  constants: {g: 1, p: 1, c: 0.2}
  states:
    x: {min: 0, max: 1, rate: "g * x * (1 - x) - E * x"}
  players:
    - {name: Owner, controls: {E: {min: 0, max: 1}}, payoff: "(p * x - c) * E"}
parameters: {discount: 0.1}
simulation: {initial: 0.2}

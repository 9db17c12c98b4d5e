version: 1
title: Duopoly on a productive asset
description: Two firms sell what they take from one growing stock (Benchekroun). They let a small
  stock grow, take more as it rises, and play plain Cournot once it is plentiful.
model:
  constants: {d: 1, e: 1.5}
  states:
    S: {min: 0, max: 1, rate: "min(d * S, e * (1 - S)) - q1 - q2"}
  players:
    - {name: Firm 1, controls: {q1: {min: 0}}, payoff: "(1 - q1 - q2) * q1"}
    - {name: Firm 2, controls: {q2: {min: 0}}, payoff: "(1 - q1 - q2) * q2"}
parameters: {discount: 0.1}
simulation: {initial: 0.05}

version: 1
title: Sticky prices
description: Two firms sell one good, whose price moves slowly towards the level that their
  output implies (Fershtman and Kamien).
model:
  constants: {a: 10, c: 1, s: 0.5}
  states:
    p: {min: 3, max: 7, rate: "s * (a - q1 - q2 - p)"}
  players:
    - {name: Firm 1, controls: {q1: {min: 0}}, payoff: "(p - c) * q1 - q1^2 / 2"}
    - {name: Firm 2, controls: {q2: {min: 0}}, payoff: "(p - c) * q2 - q2^2 / 2"}
parameters: {discount: 0.05}

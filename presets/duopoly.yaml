version: 1
title: Duopoly with adjustment costs
description: Two firms face one demand curve, and pay to change their output from one period to
  the next.
model:
  constants: {a: 10, b: 2, gamma: 12}
  states:
    q1: {min: 0, max: 3, rate: u1}
    q2: {min: 0, max: 3, rate: u2}
  players:
    - {name: Firm 1, controls: {u1: {}}, payoff: "(a - b * (q1 + q2)) * q1 - gamma * u1^2"}
    - {name: Firm 2, controls: {u2: {}}, payoff: "(a - b * (q1 + q2)) * q2 - gamma * u2^2"}
parameters: {discount: 0.04}
solver: {step: 1}
simulation: {initial: [0.5, 1.5]}

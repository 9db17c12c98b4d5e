version: 1
title: Advertising for market share
description: Each firm advertises to win its rival's customers, and some switch by themselves
  (Sorger's model, with churn); x is the first firm's share. The firm with the better margin ends
  with more of the market.
model:
  constants: {m1: 1.5, m2: 1, r: 0.5, d: 0.1}
  states:
    x: {min: 0.05, max: 0.95, rate: "r * (a1 * sqrt(1 - x) - a2 * sqrt(x)) - d * (2 * x - 1)"}
  players:
    - {name: Firm 1, controls: {a1: {min: 0}}, payoff: "m1 * x - a1^2 / 2"}
    - {name: Firm 2, controls: {a2: {min: 0}}, payoff: "m2 * (1 - x) - a2^2 / 2"}
parameters: {discount: 0.1}
simulation: {initial: 0.2}

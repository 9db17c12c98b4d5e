version: 1
title: The fish war
description: Two fleets fish one stock, a season at a time (Levhari and Mirman). Each takes a
  fixed share, and together they take too much.
model:
  constants: {alpha: 0.6}
  states:
    x: {min: 0.05, max: 0.5, rate: "(x - c1 - c2)^alpha - x"}
  players:
    - {name: Fleet 1, controls: {c1: {min: "0.01 * x", max: "0.49 * x"}}, payoff: "log(c1)"}
    - {name: Fleet 2, controls: {c2: {min: "0.01 * x", max: "0.49 * x"}}, payoff: "log(c2)"}
parameters: {discount: 0.1}
solver: {step: 1}

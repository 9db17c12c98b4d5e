version: 1
title: Two eat one cake
description: Nothing grows back, so the cake runs down for ever. Each eats the discount rate times
  what is left, and so together they eat twice as fast as they would agree to.
model:
  states:
    x: {min: 0, max: 10, rate: "-c1 - c2"}
  players:
    - {name: Eater 1, controls: {c1: {min: 0}}, payoff: "log(c1)"}
    - {name: Eater 2, controls: {c2: {min: 0}}, payoff: "log(c2)"}
parameters: {discount: 0.05}
simulation: {initial: 8}

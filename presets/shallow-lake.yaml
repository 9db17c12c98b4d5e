version: 1
title: The shallow lake
description: A town loads a lake with phosphorus, and past a point the mud releases more (Maler,
  Xepapadeas and de Zeeuw). From below x = 0.82 it pays to keep the lake clear; from above, to
  let it go.
model:
  constants: {b: 0.65, c: 0.5}
  states:
    x: {min: 0, max: 3, rate: "a - b * x + x^2 / (1 + x^2)"}
  players:
    - {name: Town, controls: {a: {min: 0}}, payoff: "log(a) - c * x^2"}
parameters: {discount: 0.03}
simulation: {initial: 0.2}

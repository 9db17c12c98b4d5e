version: 1
title: One stock of pollution
description: Two countries add to one stock that harms both (Dockner and Long). Of the game's many
  equilibria this is the one with linear rules.
model:
  constants: {A: 1, s: 0.5, k: 0.5}
  states:
    P: {min: 0, max: 1.6, rate: "e1 + e2 - k * P"}
  players:
    - {name: Home, controls: {e1: {min: 0}}, payoff: "A * e1 - e1^2 / 2 - s * P^2 / 2"}
    - {name: Abroad, controls: {e2: {min: 0}}, payoff: "A * e2 - e2^2 / 2 - s * P^2 / 2"}
parameters: {discount: 0.05}
simulation: {initial: 0}

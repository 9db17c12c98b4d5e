version: 1
title: A climate that may tip
description: The more carbon x there is, the likelier the climate is to tip, for good, into a regime
  of greater damage. While it has not, both blocs emit less to put that off. Press 3, then R, for
  the rule in each regime.
model:
  constants: {harm: 0.1, loss: 0, decay: 0.3, risk: 0.02}
  states:
    x: {min: 0, max: 4, rate: e1 + e2 - decay * x}
  players:
    - {name: North, controls: {e1: {}}, payoff: "e1 - e1^2 - harm * x^2 / 2 - loss"}
    - {name: South, controls: {e2: {}}, payoff: "e2 - e2^2 - harm * x^2 / 2 - loss"}
  regimes:
    safe: {switch: {tipped: "risk * x^2"}}
    tipped: {constants: {loss: 0.2}}
parameters: {discount: 0.05}
simulation: {initial: 0.5}

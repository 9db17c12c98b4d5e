version: 1
title: A treaty among five
description: Five countries warm one climate. A treaty of all would double their total welfare, yet
  four would leave it, and no transfers can keep them. Only the two that suffer most hold together.
  Press 8 for the coalitions.
model:
  constants: {decay: 0.5, d1: 0.024, d2: 0.022, d3: 0.012, d4: 0.008, d5: 0.006}
  states:
    S: {min: 0, max: 12, rate: "e1 + e2 + e3 + e4 + e5 - decay * S"}
  players:
    - {name: Isles, controls: {e1: {}}, payoff: "e1 - e1^2 / 2 - d1 * S^2 / 2"}
    - {name: Delta, controls: {e2: {}}, payoff: "e2 - e2^2 / 2 - d2 * S^2 / 2"}
    - {name: Coast, controls: {e3: {}}, payoff: "e3 - e3^2 / 2 - d3 * S^2 / 2"}
    - {name: Plain, controls: {e4: {}}, payoff: "e4 - e4^2 / 2 - d4 * S^2 / 2"}
    - {name: Hills, controls: {e5: {}}, payoff: "e5 - e5^2 / 2 - d5 * S^2 / 2"}
parameters: {discount: 0.1}
simulation: {initial: 1}

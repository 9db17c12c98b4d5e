# Two countries share the risk of their harvests: two states, and a shock to each.
model:
  constants: {alpha: 0.2, beta: 0.5, gamma: 0.9, psi: 0.05}
  shocks:
    e1: {distribution: lognormal, mu: -0.005, sigma: 0.1}
    e2: {distribution: lognormal, mu: -0.005, sigma: 0.1}
  states:
    s1: {min: 3, max: 11, rate: "gamma * x1 + e1 * (1 - psi) * x1^beta + psi * e2 * x2^beta - s1"}
    s2: {min: 3, max: 11, rate: "gamma * x2 + e2 * (1 - psi) * x2^beta + psi * e1 * x1^beta - s2"}
  players:
    - {controls: {x1: {min: 0, max: 0.99 * s1}}, payoff: "(s1 - x1)^(1 - alpha) / (1 - alpha)"}
    - {controls: {x2: {min: 0, max: 0.99 * s2}}, payoff: "(s2 - x2)^(1 - alpha) / (1 - alpha)"}
parameters: {discount: 0.1}
solver: {step: 1}

title: The paper's two-player game, as formulas
model:
  states:
    p: {min: 0, max: 1, rate: q - 1.5 * p + u}
    q: {min: 0, max: 1, rate: p - 1.5 * q + v}
  players:
    - {controls: {u: {min: 0}}, payoff: u * (0.5 - u / 2) - p^2 / 2}
    - {controls: {v: {min: 0}}, payoff: v * (0.5 - v / 2) - q^2 / 2}

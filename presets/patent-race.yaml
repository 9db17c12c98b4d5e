version: 1
title: A patent race
description: Research brings a chance of the patent now, and adds to the know-how k that both firms
  draw on. The first to succeed takes the prize for good. Each fears to be second, so they spend
  more than a joint venture would. Press 4 to compare.
model:
  constants: {prize: 0.2, racing: 1, won1: 0, won2: 0, ease: 0.2, fade: 0.5}
  states:
    k: {min: 0, max: 6, rate: "racing * (u1 + u2) - fade * k"}
  players:
    - {name: Firm 1, controls: {u1: {}}, payoff: "prize * won1 - u1^2 / 2"}
    - {name: Firm 2, controls: {u2: {}}, payoff: "prize * won2 - u2^2 / 2"}
  regimes:
    race: {switch: {first: "ease * u1 * (1 + k / 4)", second: "ease * u2 * (1 + k / 4)"}}
    first: {constants: {racing: 0, won1: 1}}
    second: {constants: {racing: 0, won2: 1}}
parameters: {discount: 0.05}
simulation: {initial: 0.2}

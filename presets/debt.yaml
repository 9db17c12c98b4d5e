version: 1
title: A treasury and a central bank
description: The treasury likes a deficit, the bank dislikes printing money, and both dislike debt.
  Equally patient, they would bear it alike. Here the treasury is the less patient, so it keeps
  most of its deficit and leaves the bank to print the money.
model:
  constants: {interest: 0.03, wish: 0.05, burden: 0.02}
  states:
    debt: {min: -1, max: 2, rate: "interest * debt + deficit - money"}
  players:
    - {name: Treasury, controls: {deficit: {}}, payoff: "-((deficit - wish)^2 + burden * debt^2) / 2"}
    - {name: Bank, controls: {money: {}}, payoff: "-(money^2 + burden * debt^2) / 2"}
parameters: {discount: [0.2, 0.04]}
simulation: {initial: 0.6}

version: 1
title: A maker pays for a retailer's advertising
description: Both gain from the brand's goodwill, G, which the retailer's advertising builds. Moving
  first, the maker offers to pay a share of its cost, and both end better off. Moving at once, it
  pays nothing. Press 4 to compare.
concept: stackelberg
leader: Maker
model:
  constants: {maker_margin: 0.6, shop_margin: 0.4, decay: 0.4}
  states:
    G: {min: 0, max: 8, rate: "ads - decay * G"}
  players:
    - name: Maker
      controls: {share: {min: 0, max: 0.9}}
      payoff: "maker_margin * G - share * ads^2 / 2"
    - name: Retailer
      controls: {ads: {min: 0}}
      payoff: "shop_margin * G - (1 - share) * ads^2 / 2"
parameters: {discount: 0.1}
simulation: {initial: 1}

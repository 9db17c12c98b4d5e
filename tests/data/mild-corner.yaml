# The first region stops emitting, well clear of its steady state.
players: 2
borders: [[1, 2, 0.597]]
parameters: {benefit: [0.671, 0.89], damage: [2.208, 1.866], decay: [0.117, 1.865], discount: 0.063}

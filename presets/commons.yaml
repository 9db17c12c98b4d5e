version: 1
title: The tragedy of the commons
description: Two equal neighbours, each doing its best for itself. Cooperation would cut the
  stock by two fifths and leave both better off. Press 4 to compare.
players: [West, East]
borders:
  - [West, East]

bellman_sources = files(
  'chance.c',
  'leader.c',
  'leader_search.c',
  'operator.c',
  'stage.c',
  'static_game.c',
)

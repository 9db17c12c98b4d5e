bellman_sources = files(
  'chance.c',
  'operator.c',
  'stage.c',
  'static_game.c',
)

bellman_sources = files(
  'operator.c',
  'stage.c',
  'static_game.c',
)

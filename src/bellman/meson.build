bellman_sources = files(
  'stage.c',
  'static_game.c',
)

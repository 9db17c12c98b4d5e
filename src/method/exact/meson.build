method_sources += files(
  'backward.c',
  'cornering.c',
  'coupled.c',
  'exact.c',
  'exposure.c',
  'guide.c',
  'march.c',
  'recursion.c',
  'riccati.c',
  'stage_game.c',
  'stationary.c',
)

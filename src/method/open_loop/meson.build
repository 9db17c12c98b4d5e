method_sources += files(
  'conditions.c',
  'costates.c',
  'element.c',
  'jacobi.c',
  'linear_play.c',
  'open_loop.c',
  'pontryagin.c',
  'saddle.c',
  'steering.c',
  'timeline.c',
  'track.c',
)

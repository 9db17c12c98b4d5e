method_sources += files(
  'collocation.c',
  'jacobian.c',
  'march.c',
  'methods.c',
  'newton.c',
  'small_step.c',
  'sources.c',
  'starts.c',
  'taylor.c',
)

numeric_sources = files(
  'decay.c',
  'gmres.c',
  'lyapunov.c',
)

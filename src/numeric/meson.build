numeric_sources = files(
  'gmres.c',
  'lyapunov.c',
)

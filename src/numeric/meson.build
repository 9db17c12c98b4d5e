numeric_sources = files(
  'block_matrix.c',
  'decay.c',
  'factors.c',
  'gmres.c',
  'lyapunov.c',
  'ode.c',
)

numeric_sources = files(
  'block_matrix.c',
  'decay.c',
  'dense.c',
  'factors.c',
  'gmres.c',
  'lyapunov.c',
  'ode.c',
  'sparse_system.c',
)

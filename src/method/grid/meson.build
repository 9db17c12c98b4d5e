method_sources += files(
  'appraise.c',
  'chain.c',
  'grid.c',
  'mesh.c',
  'upwind.c',
  'viscous.c',
)

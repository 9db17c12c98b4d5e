method_sources += files(
  'appraise.c',
  'chain.c',
  'extrapolate.c',
  'grid.c',
  'mesh.c',
  'reach.c',
  'sources.c',
  'upwind.c',
  'viscous.c',
)

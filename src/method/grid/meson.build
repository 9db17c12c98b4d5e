method_sources += files(
  'grid.c',
  'mesh.c',
  'upwind.c',
  'viscous.c',
)

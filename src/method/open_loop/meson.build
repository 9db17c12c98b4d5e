method_sources += files(
  'costates.c',
  'open_loop.c',
)

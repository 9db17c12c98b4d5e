base_sources = files(
  'error.c',
  'file.c',
  'number.c',
  'parallel.c',
  'pool.c',
  'text.c',
)

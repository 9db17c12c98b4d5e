base_sources = files(
  'cgroup.c',
  'error.c',
  'file.c',
  'number.c',
  'parallel.c',
  'pool.c',
  'text.c',
)

base_sources = files(
  'cgroup.c',
  'error.c',
  'file.c',
  'number.c',
  'openmp.c',
  'parallel.c',
  'patience.c',
  'pool.c',
  'team.c',
  'text.c',
)

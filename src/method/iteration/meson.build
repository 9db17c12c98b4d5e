method_sources += files(
  'bellman_sweep.c',
  'control_table.c',
  'methods.c',
  'scout.c',
  'value_iteration.c',
)

method_sources = files(
  'collocation/collocation.c',
  'collocation/jacobian.c',
  'collocation/newton.c',
  'exact/guide.c',
  'exact/riccati.c',
  'iteration/bellman_sweep.c',
  'iteration/control_table.c',
  'iteration/value_iteration.c',
  'open_loop/costates.c',
  'open_loop/open_loop.c',
  'plan.c',
)

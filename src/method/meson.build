method_sources = files(
  'method.c',
  'objection.c',
  'plan.c',
  'start.c',
)
subdir('collocation')
subdir('exact')
subdir('grid')
subdir('iteration')
subdir('open_loop')

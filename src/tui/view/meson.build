tui_sources += files(
  'beat.c',
  'coalitions.c',
  'compare.c',
  'convergence.c',
  'equations.c',
  'list.c',
  'map.c',
  'paths.c',
  'play.c',
  'rules.c',
  'sweep.c',
  'view.c',
)

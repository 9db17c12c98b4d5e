rules_sources = files(
  'affine.c',
  'attempt.c',
  'history.c',
  'residual.c',
  'rules.c',
  'schedule.c',
  'value.c',
  'varying.c',
)

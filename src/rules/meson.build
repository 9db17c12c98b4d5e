rules_sources = files(
  'affine.c',
  'attempt.c',
  'residual.c',
  'rules.c',
  'schedule.c',
  'value.c',
)

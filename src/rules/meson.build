rules_sources = files(
  'policy.c',
  'residual.c',
  'rules.c',
)

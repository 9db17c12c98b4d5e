analysis_sources = files(
  'baseline.c',
  'compare.c',
  'departure.c',
  'deviation.c',
  'sweep.c',
  'verify.c',
)

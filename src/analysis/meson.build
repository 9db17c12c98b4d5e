analysis_sources = files(
  'baseline.c',
  'compare.c',
  'departure.c',
  'deviation.c',
  'rating.c',
  'sweep.c',
  'verify.c',
)

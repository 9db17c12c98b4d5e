analysis_sources = files(
  'baseline.c',
  'compare.c',
  'departure.c',
  'destination.c',
  'detour.c',
  'deviation.c',
  'deviator.c',
  'rating.c',
  'sweep.c',
  'verify.c',
)

method_sources += files(
  'coupled.c',
  'exact.c',
  'guide.c',
  'march.c',
  'riccati.c',
  'stationary.c',
)

simulate_sources = files(
  'crowd.c',
  'ensemble.c',
  'flow.c',
  'long_run.c',
  'moments.c',
  'orbit.c',
  'path.c',
  'rests.c',
  'sampler.c',
)

simulate_sources = files(
  'crowd.c',
  'ensemble.c',
  'flow.c',
  'long_run.c',
  'moments.c',
  'orbit.c',
  'path.c',
  'response.c',
  'rests.c',
  'sampler.c',
  'trail.c',
)

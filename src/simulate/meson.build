simulate_sources = files(
  'flow.c',
  'orbit.c',
  'path.c',
  'rests.c',
  'sampler.c',
)

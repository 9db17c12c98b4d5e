experiment_sources = files(
  'experiment.c',
  'present.c',
)

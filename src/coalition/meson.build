coalition_sources = files(
  'coalitions.c',
  'data.c',
  'present.c',
  'stability.c',
  'symmetry.c',
  'twins.c',
  'words.c',
)

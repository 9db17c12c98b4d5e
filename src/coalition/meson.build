coalition_sources = files(
  'coalitions.c',
  'data.c',
  'present.c',
  'stability.c',
  'symmetry.c',
  'words.c',
)

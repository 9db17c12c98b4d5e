report_sources = files(
  'commitment.c',
  'csv.c',
  'describe.c',
  'figures.c',
  'frontier.c',
  'json.c',
  'portrait.c',
  'rests.c',
  'tables.c',
  'text.c',
)

report_sources = files(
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

cli_sources = files(
  'experimenting.c',
  'exporting.c',
  'help.c',
  'listings.c',
  'options.c',
  'panels.c',
  'question.c',
  'session.c',
  'solving.c',
  'sweeping.c',
)

cli_sources = files(
  'experimenting.c',
  'help.c',
  'listings.c',
  'options.c',
  'question.c',
  'session.c',
  'solving.c',
  'sweeping.c',
)

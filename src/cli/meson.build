cli_sources = files(
  'experimenting.c',
  'help.c',
  'listings.c',
  'options.c',
  'session.c',
  'solving.c',
)

cli_sources = files(
  'experimenting.c',
  'listings.c',
  'options.c',
  'session.c',
  'solving.c',
)

equations_sources = files(
  'conditions.c',
  'equations.c',
  'latex.c',
  'notation.c',
  'rule.c',
  'sheet.c',
  'statement.c',
)

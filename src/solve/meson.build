solve_sources = files(
  'appraise.c',
  'grid_solve.c',
  'search_formulas.c',
  'search_pollution.c',
  'solution.c',
  'solve.c',
)

solve_sources = files(
  'appraise.c',
  'extent.c',
  'planner.c',
  'search.c',
  'solution.c',
  'solve.c',
  'trial.c',
  'verdict.c',
)

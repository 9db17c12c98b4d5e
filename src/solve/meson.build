solve_sources = files(
  'appraise.c',
  'extent.c',
  'faces.c',
  'planner.c',
  'search.c',
  'solution.c',
  'solve.c',
  'trial.c',
  'unguided.c',
  'verdict.c',
)

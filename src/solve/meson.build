solve_sources = files(
  'bargain.c',
  'budget.c',
  'commitment.c',
  'conclude.c',
  'forecast.c',
  'ledger.c',
  'planner.c',
  'solution.c',
  'solve.c',
  'verdict.c',
  'warnings.c',
)

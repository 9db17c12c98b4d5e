model_sources = files(
  'batch.c',
  'formulas.c',
  'model.c',
  'pollution.c',
  'survey.c',
)

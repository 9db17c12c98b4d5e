model_sources = files(
  'batch.c',
  'create.c',
  'formulas.c',
  'model.c',
  'pollution.c',
  'survey.c',
)

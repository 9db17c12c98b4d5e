model_sources = files(
  'batch.c',
  'create.c',
  'formulas.c',
  'model.c',
  'pollution.c',
  'reading.c',
  'shock.c',
  'survey.c',
)

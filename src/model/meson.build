model_sources = files(
  'batch.c',
  'create.c',
  'domain.c',
  'formulas.c',
  'model.c',
  'poles.c',
  'pollution.c',
  'reading.c',
  'shock.c',
  'survey.c',
)

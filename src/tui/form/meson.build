tui_sources += files(
  'cursor.c',
  'draw.c',
  'edit.c',
  'editor.c',
  'nudge.c',
  'reshape.c',
  'rows.c',
)

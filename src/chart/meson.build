chart_sources = files(
  'canvas.c',
  'figure.c',
  'map.c',
  'plot.c',
  'raster.c',
  'svg.c',
  'table.c',
)

chart_sources = files(
  'canvas.c',
  'figure.c',
  'map.c',
  'plot.c',
  'raster.c',
  'svg.c',
  'svg_chart.c',
  'svg_pen.c',
  'table.c',
)

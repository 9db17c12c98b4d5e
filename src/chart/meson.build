chart_sources = files(
  'axis.c',
  'canvas.c',
  'ends.c',
  'figure.c',
  'map.c',
  'plot.c',
  'raster.c',
  'stroke.c',
  'svg.c',
  'svg_chart.c',
  'svg_pen.c',
  'table.c',
)

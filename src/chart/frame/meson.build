chart_sources += files(
  'bars.c',
  'chart.c',
  'export.c',
  'frame.c',
  'layers.c',
  'legend.c',
  'overlays.c',
  'rows.c',
  'spans.c',
  'time-axis.c',
)

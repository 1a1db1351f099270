chart_sources += files(
  'availability.c',
  'cost-curve.c',
  'series.c',
)

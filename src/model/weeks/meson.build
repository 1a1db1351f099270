model_sources += files(
  'calendar.c',
  'carry.c',
  'forecast.c',
  'imports.c',
  'next.c',
  'orders.c',
  'replan.c',
  'reshape.c',
)

chart_sources += files(
  'fuel.c',
  'products.c',
  'rivers.c',
  'series.c',
  'strips.c',
  'topics.c',
)

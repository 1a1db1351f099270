chart_sources += files(
  'duration.c',
  'sums.c',
)

io_sources += files(
  'day-numbers.c',
  'market-guess.c',
  'market.c',
  'series.c',
  'timeline.c',
)

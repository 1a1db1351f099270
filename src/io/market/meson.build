io_sources += files(
  'choices.c',
  'clock-changes.c',
  'conventions.c',
  'date-sources.c',
  'day-numbers.c',
  'keys.c',
  'market-guess.c',
  'market-measures.c',
  'market.c',
  'series.c',
  'steps.c',
  'timeline.c',
)

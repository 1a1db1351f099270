chart_sources += files(
  'causes.c',
  'chance.c',
  'frontier.c',
  'spread.c',
)

app_sources += files(
  'activity.c',
  'chart-card.c',
  'common.c',
  'figures.c',
  'zoom-bar.c',
)

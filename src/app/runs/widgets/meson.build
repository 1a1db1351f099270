app_sources += files(
  'activity.c',
  'chart-card.c',
  'chart-list.c',
  'common.c',
  'convergence-card.c',
  'figures.c',
  'zoom-bar.c',
)

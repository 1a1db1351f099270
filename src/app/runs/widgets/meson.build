app_sources += files(
  'activity.c',
  'chart-card.c',
  'common.c',
  'convergence-card.c',
  'figures.c',
  'zoom-bar.c',
)

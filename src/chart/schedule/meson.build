chart_sources += files(
  'commitment.c',
  'convergence.c',
  'difference.c',
  'dispatch.c',
  'resource-rows.c',
  'system.c',
)

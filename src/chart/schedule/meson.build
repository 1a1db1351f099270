chart_sources += files(
  'commitment.c',
  'convergence.c',
  'difference.c',
  'dispatch.c',
  'lines.c',
  'system.c',
)

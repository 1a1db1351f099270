chart_sources += files(
  'canvas.c',
  'palette.c',
  'scale.c',
  'text.c',
)

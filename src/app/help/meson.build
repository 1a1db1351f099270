app_sources += files(
  'help-window.c',
  'markdown.c',
)

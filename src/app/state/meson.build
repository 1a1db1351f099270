app_sources += files(
  'document.c',
  'left-off.c',
  'margin.c',
  'preferences.c',
  'recovery.c',
  'shell.c',
  'view-state.c',
)

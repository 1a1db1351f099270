app_sources += files(
  'document.c',
  'preferences.c',
  'recovery.c',
  'view-state.c',
  'shell.c',
)

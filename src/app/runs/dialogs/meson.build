app_sources += files(
  'initial-state-dialog.c',
  'options-dialog.c',
  'replan-dialog.c',
)

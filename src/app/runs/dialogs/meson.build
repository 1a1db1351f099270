app_sources += files(
  'options-dialog.c',
  'replan-dialog.c',
  'trials-dialog.c',
)

app_sources += files(
  'options-dialog.c',
  'trials-dialog.c',
)

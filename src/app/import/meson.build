app_sources += files(
  'file-preview.c',
  'import-dialog.c',
  'paste.c',
  'layout-form.c',
  'questions.c',
  'series-panel.c',
)

app_sources += files(
  'column-list.c',
  'days-dialog.c',
  'file-preview.c',
  'folder-series.c',
  'import-dialog.c',
  'import-source.c',
  'paste.c',
  'layout-form.c',
  'questions.c',
  'series-panel.c',
)

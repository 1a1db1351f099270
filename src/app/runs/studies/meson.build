app_sources += files(
  'answer-table.c',
  'answer-view.c',
  'forms.c',
  'risk-form.c',
  'studies-page.c',
  'study-dialog.c',
  'study-list.c',
  'sweep-form.c',
  'trials-form.c',
)

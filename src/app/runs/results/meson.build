app_sources += files(
  'details-tab.c',
  'pinning.c',
  'run-list.c',
  'run-table.c',
  'runs-page.c',
  'schedule-tab.c',
)

app_sources += files(
  'changes-tab.c',
  'details-tab.c',
  'failed-runs-notice.c',
  'pinning.c',
  'run-list.c',
  'run-table.c',
  'runs-page.c',
  'schedule-tab.c',
  'week-notices.c',
)

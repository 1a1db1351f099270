app_sources += files(
  'changes-tab.c',
  'details-tab.c',
  'failed-runs-notice.c',
  'grid-tab.c',
  'grid-table-card.c',
  'map-card.c',
  'pinning.c',
  'run-list.c',
  'run-table.c',
  'runs-page.c',
  'schedule-tab.c',
  'week-notices.c',
)

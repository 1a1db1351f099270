app_sources += files(
  'compare-page.c',
  'inputs-tab.c',
  'pair-summary.c',
  'ranking-tab.c',
)

chart_sources += files(
  'ledger.c',
  'money.c',
  'ranking.c',
  'study.c',
)

chart_sources += files(
  'ledger.c',
  'mix.c',
  'money.c',
  'ranking.c',
  'study.c',
)

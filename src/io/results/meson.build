io_sources += files(
  'figures.c',
  'grid-tables.c',
  'orders-table.c',
  'overview-tables.c',
  'result-columns.c',
  'result-file.c',
  'result-json.c',
  'result-tables.c',
)

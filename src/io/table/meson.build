io_sources += files(
  'cells.c',
  'delimited.c',
  'headers.c',
  'measures.c',
  'numbers.c',
  'serial-dates.c',
  'table-file.c',
  'table.c',
)

io_sources += files(
  'cells.c',
  'delimited.c',
  'headers.c',
  'measure-words.c',
  'measures.c',
  'numbers.c',
  'serial-dates.c',
  'table-file.c',
  'table.c',
)

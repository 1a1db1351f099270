io_sources += files(
  'aliases.c',
  'cells.c',
  'delimited.c',
  'headers.c',
  'measure-words.c',
  'measures.c',
  'numbers.c',
  'scales.c',
  'serial-dates.c',
  'table-file.c',
  'table.c',
  'vocabulary.c',
)

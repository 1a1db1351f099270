io_sources += files(
  'case-folder.c',
  'case-read.c',
  'case-size.c',
  'case-write.c',
  'coefficients.c',
  'grid.c',
  'periods-read.c',
  'places.c',
)

io_sources += files(
  'merged.c',
  'package.c',
  'sheet.c',
  'styles.c',
  'xlsx-read.c',
  'xlsx-write.c',
)

io_sources += files(
  'xlsx-read.c',
  'xlsx-write.c',
)

io_sources += files(
  'pglib.c',
)

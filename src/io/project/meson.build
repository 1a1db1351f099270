io_sources += files(
  'failed-runs.c',
  'migration.c',
  'pieces.c',
  'project-read.c',
  'project-write.c',
  'run-read.c',
  'study-read.c',
  'weeks-read.c',
)

io_sources += files(
  'failed-runs.c',
  'migration.c',
  'project-read.c',
  'project-write.c',
  'run-read.c',
  'weeks-read.c',
)

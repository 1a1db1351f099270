studies_sources += files(
  'trials-output.c',
  'trials.c',
)

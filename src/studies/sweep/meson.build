studies_sources += files(
  'findings.c',
  'sweep-output.c',
  'sweep.c',
  'variation.c',
  'vary-case.c',
)

studies_sources += files(
  'findings.c',
  'suggestions.c',
  'sweep-output.c',
  'sweep.c',
  'variation.c',
  'vary-case.c',
)

studies_sources += files(
  'advance.c',
  'chains.c',
  'course.c',
  'cut.c',
  'findings.c',
  'guide.c',
  'handover.c',
  'join.c',
  'needs.c',
  'roll.c',
  'sketch.c',
  'stretch.c',
)

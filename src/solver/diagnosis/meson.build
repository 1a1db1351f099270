solver_sources += files(
  'causes.c',
  'closest-plan.c',
  'contradiction.c',
  'diagnose.c',
  'envelope.c',
  'restraint.c',
)

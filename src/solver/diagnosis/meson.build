solver_sources += files(
  'causes.c',
  'closest-plan.c',
  'contradiction.c',
  'diagnose.c',
  'eased-grid.c',
  'envelope.c',
  'evidence.c',
  'reservoirs.c',
  'resource-causes.c',
  'subsystem.c',
  'unit-causes.c',
)

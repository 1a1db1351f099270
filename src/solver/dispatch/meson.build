solver_sources += files(
  'block.c',
  'convex.c',
  'dispatch.c',
  'interior.c',
  'merit.c',
  'normal.c',
  'qp.c',
  'ranges.c',
  'zones.c',
)

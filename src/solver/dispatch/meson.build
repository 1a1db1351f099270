solver_sources += files(
  'awards.c',
  'block-units.c',
  'block.c',
  'choices.c',
  'convex.c',
  'dispatch.c',
  'duals.c',
  'interior.c',
  'lazy.c',
  'merit.c',
  'normal-pattern.c',
  'normal.c',
  'null-space.c',
  'prices.c',
  'qp.c',
  'ranges.c',
  'result-prices.c',
  'stale.c',
  'working-set.c',
)
# SuiteSparse has pkg-config files only from version 6.
solver_deps += meson.get_compiler('c').find_library('amd', has_headers: 'suitesparse/amd.h')

solver_sources += files(
  'awards.c',
  'block-units.c',
  'block.c',
  'choices.c',
  'convex.c',
  'dispatch.c',
  'duals.c',
  'interior.c',
  'merit.c',
  'normal.c',
  'prices.c',
  'qp.c',
  'ranges.c',
  'result-prices.c',
)
# SuiteSparse has pkg-config files only from version 6.
amd_dep = dependency('AMD', required: false, include_type: 'system')
if not amd_dep.found()
  amd_dep = meson.get_compiler('c').find_library('amd', has_headers: 'suitesparse/amd.h')
endif
solver_deps += amd_dep

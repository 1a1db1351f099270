solver_sources += files(
  'engine.cpp',
  'program.c',
  'scaling.c',
  'tree.cpp',
)
solver_deps += dependency('cbc', version: '>= 2.10', include_type: 'system')

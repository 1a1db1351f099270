milp_sources = files(
  'closest.c',
  'dive.c',
  'engine.cpp',
  'export.c',
  'formulation.c',
  'knapsack.c',
  'milp.c',
  'output.c',
  'program.c',
  'running-cost.c',
  'split.c',
  'states.c',
  'status.c',
  'system.c',
)
milp_deps = [dependency('cbc', version: '>= 2.10', include_type: 'system')]

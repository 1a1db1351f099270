solver_sources = files(
  'auto/ascent.c',
  'auto/auto.c',
  'auto/branch.c',
  'auto/campaign.c',
  'auto/cuts.c',
  'auto/market.c',
  'auto/mend.c',
  'auto/pieces.c',
  'auto/plan-ramped.c',
  'auto/plan-simple.c',
  'auto/plan-zones.c',
  'auto/plan.c',
  'auto/polish.c',
  'auto/relaxation.c',
  'auto/restart.c',
  'auto/rounding.c',
  'auto/settle.c',
  'auto/settler.c',
  'auto/slice.c',
  'auto/unit-model.c',
  'couplings/crew.c',
  'couplings/energy-limit.c',
  'couplings/line.c',
  'parallel.c',
  'registry.c',
  'resources/renewable.c',
  'search.c',
  'solve.c',
  'system/builder.c',
  'system/kinds.c',
  'system/restrict.c',
  'system/system.c',
  'trials.c',
  'unit-rules.c',
)
solver_deps = [model_dep]

subdir('methods')
solver_sources += methods_sources
subdir('dispatch')
subdir('linear')
subdir('milp')
subdir('diagnosis')

solver_lib = static_library('stk-solver', solver_sources, dependencies: solver_deps)
solver_dep = declare_dependency(link_with: solver_lib, dependencies: solver_deps)

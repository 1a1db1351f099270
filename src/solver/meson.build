solver_sources = files(
  'couplings/crew.c',
  'couplings/energy-limit.c',
  'couplings/group-limit.c',
  'couplings/line.c',
  'couplings/product.c',
  'heap.c',
  'registry.c',
  'resources/hydro.c',
  'resources/link.c',
  'resources/renewable.c',
  'resources/room.c',
  'resources/storage.c',
  'resources/trade.c',
  'resources/unserved.c',
  'saving.c',
  'search-offers.c',
  'search-progress.c',
  'search-result.c',
  'search.c',
  'solve.c',
  'system/builder.c',
  'system/kinds.c',
  'system/lazy-rows.c',
  'system/lifting.c',
  'system/restrict.c',
  'system/stage.c',
  'system/system.c',
  'unit-rules.c',
  'warm-schedule.c',
)
solver_deps = [model_dep]

subdir('auto')
solver_sources += auto_sources
subdir('methods')
solver_sources += methods_sources
subdir('dispatch')
subdir('grid')
subdir('linear')
subdir('milp')
subdir('diagnosis')

solver_lib = static_library('stk-solver', solver_sources, c_pch: gio_pch, dependencies: solver_deps)
solver_dep = declare_dependency(link_with: solver_lib, dependencies: solver_deps)

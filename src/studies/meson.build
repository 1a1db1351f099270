studies_sources = files(
  'sweep-output.c',
  'sweep.c',
  'variation.c',
  'vary-case.c',
)
studies_deps = [solver_dep, io_dep, chart_dep]

studies_lib = static_library('stk-studies', studies_sources, dependencies: studies_deps)
studies_dep = declare_dependency(link_with: studies_lib, dependencies: studies_deps)

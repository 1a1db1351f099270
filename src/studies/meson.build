studies_sources = files(
  'answer.c',
  'journal.c',
  'kinds.c',
  'packed.c',
  'parts.c',
  'runner.c',
  'study-report.c',
)

subdir('risk')
subdir('roll')
subdir('sweep')
subdir('trials')

studies_deps = [solver_dep, io_dep, chart_dep, report_dep]

studies_lib = static_library('stk-studies', studies_sources,
  c_pch: gio_pch,
  dependencies: studies_deps,
)
studies_dep = declare_dependency(link_with: studies_lib, dependencies: studies_deps)

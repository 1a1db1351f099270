report_sources = files(
  'assumptions.c',
  'changes.c',
  'context.c',
  'costs.c',
  'figures.c',
  'grid.c',
  'orders.c',
  'outages.c',
  'output.c',
  'overview.c',
  'pages.c',
  'report.c',
  'resources.c',
  'studies.c',
  'summary.c',
  'table.c',
  'timelines.c',
)

report_lib = static_library('stk-report', report_sources,
  c_pch: gio_pch,
  dependencies: [chart_dep, io_dep],
)
report_dep = declare_dependency(link_with: report_lib, dependencies: [chart_dep, io_dep])

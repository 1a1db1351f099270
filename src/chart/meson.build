chart_sources = files(
  'availability.c',
  'bars.c',
  'canvas.c',
  'chart.c',
  'convergence.c',
  'cost-curve.c',
  'difference.c',
  'dispatch.c',
  'export.c',
  'frame.c',
  'gantt.c',
  'inputs.c',
  'layers.c',
  'ledger.c',
  'legend.c',
  'lettering.c',
  'lines.c',
  'money.c',
  'palette.c',
  'ranking.c',
  'scale.c',
  'spans.c',
  'system.c',
  'time-axis.c',
  'view.c',
)

chart_deps = [
  model_dep,
  io_dep,
  dependency('pangocairo', version: '>= 1.50', include_type: 'system'),
  dependency('cairo-pdf', version: '>= 1.16', include_type: 'system'),
  dependency('cairo-svg', include_type: 'system'),
]
chart_lib = static_library('stk-chart', chart_sources, dependencies: chart_deps)
chart_dep = declare_dependency(link_with: chart_lib, dependencies: chart_deps)

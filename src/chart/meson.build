chart_sources = files('row-order.c', 'view.c')
subdir('drawing')
subdir('frame')
subdir('inputs')
subdir('money')
subdir('network')
subdir('overview')
subdir('resources')
subdir('risk')
subdir('schedule')

chart_deps = [
  model_dep,
  gio_dep,
  dependency('pangocairo', version: '>= 1.50', include_type: 'system'),
  dependency('cairo-pdf', version: '>= 1.16', include_type: 'system'),
  dependency('cairo-svg', include_type: 'system'),
]
chart_lib = static_library('stk-chart', chart_sources, c_pch: gio_pch, dependencies: chart_deps)
chart_dep = declare_dependency(link_with: chart_lib, dependencies: chart_deps)

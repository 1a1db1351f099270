sample_deps = [report_dep, support_dep]
sample_dep = declare_dependency(
  link_with: static_library('stk-test-sample', 'grids.c', 'sample.c', dependencies: sample_deps),
  dependencies: sample_deps,
)

foreach topic : ['drawing', 'folding', 'hits', 'overview', 'report', 'resources', 'rows', 'scales']
  test('chart-' + topic,
    executable('test-' + topic, 'test-@0@.c'.format(topic), dependencies: sample_dep),
    protocol: 'tap',
    env: test_env,
    timeout: 120,
  )
endforeach

test('chart-grid',
  executable('test-grid', 'test-grid.c', 'map-tests.c', dependencies: sample_dep),
  protocol: 'tap',
  env: test_env,
  timeout: 120,
)

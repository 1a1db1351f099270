scratch_dep = declare_dependency(
  link_with: static_library('scratch', 'scratch.c', dependencies: [support_dep, io_dep]),
  include_directories: '.',
  dependencies: [support_dep, io_dep],
)

foreach topic : ['bad-input', 'case-parts', 'cases', 'cells', 'fleets', 'grids', 'layouts', 'market', 'measures', 'project', 'resources', 'results', 'series', 'spreadsheets', 'tables', 'workbook']
  test('io-' + topic,
    executable('test-' + topic, 'test-@0@.c'.format(topic), dependencies: scratch_dep),
    protocol: 'tap',
    env: test_env,
    timeout: 120,
  )
endforeach

test('io-pglib',
  executable('test-pglib', 'test-pglib.c', dependencies: [scratch_dep, solver_dep]),
  protocol: 'tap',
  env: test_env,
  timeout: 120,
)

harness_lib = static_library('stk-harness', 'harness.c', dependencies: app_dep)
app_test_dep = declare_dependency(
  link_with: harness_lib,
  include_directories: '.',
  dependencies: [app_dep, support_dep],
)
app_test_runner = find_program('with-display')
app_test_env = test_env

foreach topic : ['document', 'edits']
  test('app-' + topic,
    executable('test-' + topic, 'test-@0@.c'.format(topic), dependencies: app_test_dep),
    env: test_env,
    protocol: 'tap',
  )
endforeach

foreach topic : ['import', 'pages', 'projects', 'save-dialog', 'systems', 'units']
  test('window-' + topic, app_test_runner,
    args: executable('test-' + topic, 'test-@0@.c'.format(topic), dependencies: app_test_dep),
    env: app_test_env,
    protocol: 'tap',
    suite: 'window',
    timeout: 180,
  )
endforeach

subdir('runs')

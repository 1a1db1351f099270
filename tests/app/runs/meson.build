driver_lib = static_library('stk-runs-driver', 'driver.c', dependencies: app_test_dep)

foreach topic : ['four-weeks', 'attention', 'grid', 'runs', 'studies', 'week']
  test('window-' + topic, app_test_runner,
    args: executable('test-' + topic, 'test-@0@.c'.format(topic),
      link_with: driver_lib,
      dependencies: [app_test_dep, sample_dep],
    ),
    env: app_test_env,
    protocol: 'tap',
    suite: 'window',
    timeout: 180,
  )
endforeach

foreach topic, suites : {'dispatch': [], 'levels': [], 'master': [], 'multipliers': [], 'resuming': [],
                         'stages': ['threads'], 'windows': [], 'solving': ['threads']}
  test('auto-' + topic,
    executable('test-' + topic, 'test-@0@.c'.format(topic), dependencies: [solver_dep, io_dep, support_dep]),
    protocol: 'tap',
    env: test_env,
    suite: suites,
    timeout: 180,
  )
endforeach

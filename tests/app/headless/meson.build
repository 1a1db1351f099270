# The parts of the window that use no GTK, so that builds with sanitizers test them too.
foreach topic, suites : {'pins': [], 'queue': ['threads']}
  program = executable('test-' + topic, 'test-@0@.c'.format(topic),
    files('../../../src/app/runs/control/@0@.c'.format(topic)),
    dependencies: [support_dep, topic == 'queue' ? studies_dep : solver_dep, dependency('threads')],
    build_by_default: false,
  )
  test('app-' + topic, program, env: test_env, protocol: 'tap', suite: suites)
endforeach

foreach topic : ['rows', 'pricing', 'blocks', 'mantawy', 'immune', 'priority', 'methods', 'trials']
  test('methods-' + topic,
    executable('test-' + topic, 'test-@0@.c'.format(topic),
      dependencies: [topic == 'trials' ? studies_dep : solver_dep, support_dep],
    ),
    protocol: 'tap',
    env: test_env,
    suite: topic == 'trials' ? ['methods', 'threads'] : 'methods',
    timeout: 240,
  )
endforeach

foreach topic : ['check', 'explain', 'grid', 'problem', 'project', 'record', 'systems', 'tables', 'time-zone', 'validate', 'weeks']
  test('model-' + topic,
    executable('test-' + topic, 'test-@0@.c'.format(topic), dependencies: support_dep),
    protocol: 'tap',
    env: test_env,
  )
endforeach

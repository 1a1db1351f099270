test('studies-sweep',
  executable('test-sweep', 'test-sweep.c', 'sharing.c', dependencies: [studies_dep, scratch_dep]),
  protocol: 'tap',
  env: test_env,
  suite: ['studies', 'threads'],
  timeout: 120,
)
test('studies-roll',
  executable('test-roll', 'test-roll.c', dependencies: [studies_dep, support_dep]),
  protocol: 'tap',
  env: test_env,
  suite: ['studies', 'threads'],
  timeout: 120,
)

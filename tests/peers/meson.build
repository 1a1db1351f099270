test('peers',
  executable('test-peers',
    'matpower-tests.c', 'pypsa-tests.c', 'rts-tests.c', 'test-peers.c', 'ucjl-tests.c',
    dependencies: [scratch_dep, solver_dep],
  ),
  protocol: 'tap',
  env: test_env,
  timeout: 120,
)

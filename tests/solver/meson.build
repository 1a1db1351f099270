
exhaustive_lib = static_library('stk-test-exhaustive', 'exhaustive.c', 'scaled-case.c',
  dependencies: [solver_dep, support_dep],
  build_by_default: false,
)
foreach topic, suites : {'diagnosis': [], 'duals': [], 'export': [], 'grid': ['threads'],
                         'joins': [], 'losses': [], 'milp': ['threads'], 'optimality': [],
                         'scaling': [], 'threads': ['threads']}
  test(topic,
    executable('test-' + topic, 'test-' + topic + '.c',
      link_with: exhaustive_lib,
      dependencies: [solver_dep, support_dep],
    ),
    protocol: 'tap', env: test_env, suite: suites, timeout: 180,
  )
endforeach

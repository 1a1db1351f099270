harness_lib = static_library('stk-cli-harness', 'harness.c',
  c_args: '-DSTOKER_CLI="@0@"'.format(stoker_cli.full_path()),
  dependencies: scratch_dep,
)

cli_topics = {'files': [], 'interrupt': ['threads'], 'languages': [], 'next': [], 'solve': [], 'studies': []}
foreach topic, suites : cli_topics
  test('cli-' + topic,
    executable('test-' + topic, 'test-@0@.c'.format(topic),
      c_args: '-DCATALOGUE_DIR="@0@"'.format(catalogue_dir),
      link_with: harness_lib,
      dependencies: [scratch_dep, cc.find_library('util', required: false)],
    ),
    depends: [stoker_cli, catalogues],
    suite: suites,
    protocol: 'tap',
    env: test_env,
    timeout: 120,
  )
endforeach

test('includes',
  executable('test-includes', 'test-includes.c',
    c_args: '-DSOURCES="@0@"'.format(meson.project_source_root() / 'src'),
    dependencies: gio_dep,
  ),
  env: test_env,
  protocol: 'tap',
)

test('type-names',
  executable('test-type-names', 'test-type-names.c',
    c_args: '-DSOURCES="@0@"'.format(meson.project_source_root() / 'src'),
    dependencies: gio_dep,
  ),
  env: test_env,
  protocol: 'tap',
)

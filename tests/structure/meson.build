test('includes',
  executable('test-includes', 'test-includes.c',
    c_args: '-DSOURCES="@0@"'.format(meson.project_source_root() / 'src'),
    dependencies: gio_dep,
  ),
  env: test_env,
  protocol: 'tap',
)

test('api',
  executable('test-api', 'test-api.c',
    c_args: '-DSAMPLE_PROJECT="@0@"'.format(meson.project_source_root() / 'tests/io/samples/format-1.stoker'),
    dependencies: [libstoker_dep, math_dep],
  ),
  protocol: 'tap',
  env: test_env,
)

test('installed', find_program('installed.sh'),
  args: [
    find_program('meson').full_path(),
    meson.project_build_root(),
    get_option('prefix'),
    files('../../docs/library.md'),
  ],
  suite: 'install',
  protocol: 'tap',
  env: test_env,
  # Installing brings the build up to date, which must not happen under another test.
  is_parallel: false,
  timeout: 600,
)

silent = find_program('silent.sh')
validators = [['man-pages', 'groff', silent, ['groff', '-man', '-ww', '-z', man_pages]]]
if get_option('window')
  appstream = find_program('appstreamcli', required: false)
  metainfo_options = ['--no-net', '--explain']
  if appstream.found() and appstream.version().version_compare('>= 1.0')
    # The project has no home page to give.
    metainfo_options += ['--override', 'url-homepage-missing=info']
  endif
  validators += [
    ['desktop-file', 'desktop-file-validate', silent, ['desktop-file-validate', desktop_file]],
    ['mime-type', 'update-mime-database', find_program('mime-type.sh'), [mime_file]],
    ['metainfo', 'appstreamcli', appstream, ['validate', metainfo_options, metainfo_file]],
  ]
endif
foreach validator : validators
  if find_program(validator[1], required: false).found()
    test('validate-' + validator[0], validator[2], args: validator[3], suite: 'install')
  endif
endforeach

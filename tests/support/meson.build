support_include = include_directories('..')
support_lib = static_library('stk-test-support', 'builder.c', 'comma-locale.c', 'random-case.c', 'random-grid.c',
  'random-system.c',
  include_directories: support_include,
  dependencies: model_dep,
  build_by_default: false,
)
support_dep = declare_dependency(
  link_with: support_lib,
  include_directories: support_include,
  dependencies: model_dep,
)

tsan_glib = shared_module('tsan-glib', 'tsan-glib.c',
  dependencies: [gio_dep, dependency('dl')],
  override_options: 'b_sanitize=none',
  build_by_default: false,
)
if get_option('b_sanitize') == 'thread'
  test_env.set('LD_PRELOAD', tsan_glib.full_path())
endif

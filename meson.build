project('stoker', 'c', 'cpp',
  version: '1.1.0',
  license: 'MIT',
  meson_version: '>= 1.0.0',
  default_options: ['c_std=c11', 'cpp_std=c++14', 'warning_level=2', 'buildtype=debugoptimized'],
)

app_id = 'app.stoker.Stoker'
gnome = import('gnome')
i18n = import('i18n')
cc = meson.get_compiler('c')

add_project_arguments(
  '-D_POSIX_C_SOURCE=200809L',
  '-D_DEFAULT_SOURCE',
  '-DGETTEXT_PACKAGE="stoker"',
  '-DG_LOG_DOMAIN="stoker"',
  '-DGLIB_VERSION_MIN_REQUIRED=GLIB_VERSION_2_74',
  '-DGLIB_VERSION_MAX_ALLOWED=GLIB_VERSION_2_74',
  '-DSTK_APP_ID="@0@"'.format(app_id),
  '-DSTK_VERSION="@0@"'.format(meson.project_version()),
  '-DSTK_LOCALE_DIR="@0@"'.format(get_option('prefix') / get_option('localedir')),
  language: ['c', 'cpp'],
)
add_project_arguments(
  cc.get_supported_arguments(
    '-Wformat=2', '-Wmissing-prototypes', '-Wshadow', '-Wstrict-prototypes', '-Wundef', '-Wvla',
    '-Wwrite-strings', '-Wno-unused-parameter', '-Wno-missing-field-initializers',
    # Fused multiply-add would make a seeded search differ from one processor to the next.
    '-ffp-contract=off', '-fno-math-errno',
    # The static libraries also go into libstoker, which would otherwise forbid inlining.
    '-fno-semantic-interposition',
  ),
  language: 'c',
)

gio_dep = dependency('gio-2.0', version: '>= 2.74', include_type: 'system')
math_dep = cc.find_library('m')

subdir('data')
subdir('src')
subdir('po')
if get_option('tests')
  subdir('tests')
endif

install_subdir('docs', install_dir: get_option('datadir') / 'doc/stoker', strip_directory: true)

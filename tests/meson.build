test_env = environment({
  'G_DEBUG': 'fatal-warnings',
  'G_TEST_SRCDIR': meson.current_source_dir(),
  'G_TEST_BUILDDIR': meson.current_build_dir(),
  'GIO_USE_VFS': 'local',
  'GSETTINGS_BACKEND': 'memory',
  'LC_ALL': 'C.UTF-8',
  # Filling Cbc's large blocks makes small solves ten times slower; the sanitizers do this job.
  'MALLOC_PERTURB_': '0',
  'XDG_STATE_HOME': meson.current_build_dir() / 'state',
})

subdir('support')
subdir('structure')
subdir('model')
subdir('solver')
subdir('auto')
subdir('methods')
subdir('io')
subdir('peers')
subdir('fuzz')
subdir('chart')
subdir('studies')
subdir('cli')
subdir('app/headless')
subdir('install')
if get_option('window')
  subdir('app')
endif
subdir('bench')

symbol_map = meson.current_source_dir() / 'libstoker.map'

libstoker = shared_library('stoker',
  'case.c', 'cells.c', 'reader.c', 'results.c', 'run.c', 'schedule.c', 'series.c', 'study.c',
  dependencies: [solver_dep, io_dep, report_dep, studies_dep],
  link_args: '-Wl,--version-script=' + symbol_map,
  link_depends: symbol_map,
  soversion: 1,
  version: meson.project_version(),
  install: true,
)
libstoker_dep = declare_dependency(
  link_with: libstoker,
  include_directories: '.',
  dependencies: gio_dep,
)

install_headers('stoker.h', subdir: 'stoker-1')
import('pkgconfig').generate(
  name: 'Stoker',
  filebase: 'stoker',
  description: 'Checked unit-commitment schedules with a proved gap',
  libraries: ['-L${libdir}', '-lstoker'],
  subdirs: 'stoker-1',
  requires: 'gio-2.0',
)

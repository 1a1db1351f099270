io_sources = files(
  'disk.c',
  'examples.c',
  'files.c',
  'reading.c',
)

subdir('text')
subdir('table')
subdir('workbook')
subdir('market')
subdir('case')
subdir('peers')
subdir('project')
subdir('results')

io_libraries = [
  dependency('libxml-2.0', include_type: 'system'),
  dependency('libzip', include_type: 'system'),
  dependency('uchardet', include_type: 'system'),
  # Not through pkg-config, which may ask for minizip, whose zip.h then hides libzip's.
  cc.find_library('xlsxwriter', has_headers: 'xlsxwriter.h'),
]

io_lib = static_library('stk-io', io_sources, examples_resource,
  c_pch: glib_pch,
  dependencies: [model_dep, io_libraries])
io_dep = declare_dependency(link_with: io_lib, dependencies: [model_dep, io_libraries])

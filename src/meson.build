src_include = include_directories('.')

# In dependency order: a folder uses only those above it.
subdir('model')
subdir('solver')
subdir('io')
subdir('chart')
subdir('studies')
subdir('report')
subdir('api')
subdir('cli')
if get_option('window')
  subdir('app')
endif

src_include = include_directories('.')

# Most of the time that a file takes to compile goes into the headers of GLib and GTK.
glib_pch = '../precompiled/with-glib.h'
gio_pch = '../precompiled/with-gio.h'
adwaita_pch = '../precompiled/with-adwaita.h'

# In dependency order: a folder uses only those above it.
subdir('model')
subdir('solver')
subdir('io')
subdir('chart')
subdir('report')
subdir('studies')
subdir('api')
subdir('cli')
if get_option('window')
  subdir('app')
endif

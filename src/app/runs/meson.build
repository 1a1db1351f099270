app_sources += files('actions.c')
subdir('control')
subdir('widgets')
subdir('results')
subdir('compare')
subdir('dialogs')
subdir('export')
subdir('studies')

runs_ui_dir = meson.project_source_root() / 'ui' / 'runs'
app_sources += gnome.compile_resources('runs-resources', runs_ui_dir / 'runs.gresource.xml',
  source_dir: runs_ui_dir,
  c_name: 'stk_runs',
)

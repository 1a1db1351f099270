gtk_dep = dependency('gtk4', version: '>= 4.8', include_type: 'system')
adwaita_dep = dependency('libadwaita-1', version: '>= 1.2', include_type: 'system')
markdown_dep = dependency('md4c', include_type: 'system')
toolkit_dep = declare_dependency(
  dependencies: [gtk_dep, adwaita_dep],
  compile_args: [
    '-DGDK_VERSION_MIN_REQUIRED=GDK_VERSION_4_8',
    '-DGDK_VERSION_MAX_ALLOWED=GDK_VERSION_4_8',
    '-DADW_VERSION_MIN_REQUIRED=ADW_VERSION_1_2',
    '-DADW_VERSION_MAX_ALLOWED=ADW_VERSION_1_2',
  ],
)

app_sources = files(
  'application.c',
  'problems-button.c',
  'welcome-page.c',
  'window-import.c',
  'window-messages.c',
  'window-open.c',
  'window-pages.c',
  'window-save.c',
  'window-sidebar.c',
  'window.c',
)
subdir('state')
subdir('edits')
subdir('widgets')
subdir('help')
subdir('import')
subdir('pages')
subdir('runs')

# The schema is built in too, for when the program runs without being installed.
ui_dir = meson.project_source_root() / 'ui'
app_resources = gnome.compile_resources('stoker-resources', ui_dir / 'stoker.gresource.xml',
  source_dir: ui_dir,
  dependencies: compiled_schema,
  c_name: 'stk_app',
)

app_deps = [model_dep, solver_dep, io_dep, chart_dep, report_dep, studies_dep, toolkit_dep, markdown_dep]
app_lib = static_library('stk-app', app_sources, app_resources,
  c_pch: adwaita_pch,
  dependencies: app_deps,
)
app_dep = declare_dependency(link_with: app_lib, dependencies: app_deps)

stoker_exe = executable('stoker', 'main.c', dependencies: app_dep, install: true)

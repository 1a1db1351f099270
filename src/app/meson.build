gtk_dep = dependency('gtk4', version: '>= 4.8', include_type: 'system')
adwaita_dep = dependency('libadwaita-1', version: '>= 1.2', include_type: 'system')
toolkit_dep = declare_dependency(
  dependencies: [gtk_dep, adwaita_dep],
  compile_args: [
    '-DGDK_VERSION_MIN_REQUIRED=GDK_VERSION_4_8',
    '-DGDK_VERSION_MAX_ALLOWED=GDK_VERSION_4_8',
    '-DADW_VERSION_MIN_REQUIRED=ADW_VERSION_1_2',
    '-DADW_VERSION_MAX_ALLOWED=ADW_VERSION_1_2',
  ],
)

subdir('runs')

app_sources = files(
  'application.c',
  'document.c',
  'edits/loose-tables.c',
  'edits/profile-edits.c',
  'edits/record-edits.c',
  'edits/series-edits.c',
  'edits/table-edits.c',
  'help/help-window.c',
  'help/markdown.c',
  'import/file-preview.c',
  'import/import-dialog.c',
  'import/questions.c',
  'import/series-panel.c',
  'pages/availability-page.c',
  'pages/availability-rows.c',
  'pages/calendar-tab.c',
  'pages/initial-tab.c',
  'pages/marks.c',
  'pages/network-page.c',
  'pages/page.c',
  'pages/profile-chooser.c',
  'pages/profiles-page.c',
  'pages/record-rows-edit.c',
  'pages/record-rows.c',
  'pages/renewables-tab.c',
  'pages/reserve-page.c',
  'pages/series-dialogs.c',
  'pages/series-rows.c',
  'pages/series-tab.c',
  'pages/settings-page.c',
  'pages/unit-pane.c',
  'pages/units-page.c',
  'preferences.c',
  'problems-button.c',
  'recovery.c',
  'welcome-page.c',
  'widgets/date-button.c',
  'widgets/drop-down.c',
  'widgets/field-display.c',
  'widgets/record-form.c',
  'widgets/sheet-draw.c',
  'widgets/sheet-edit.c',
  'widgets/sheet-grid.c',
  'widgets/sheet-input.c',
  'widgets/sheet.c',
  'widgets/split.c',
  'widgets/zone-button.c',
  'window-import.c',
  'window-open.c',
  'window-pages.c',
  'window-save.c',
  'window.c',
)

# The schema is built in too, for when the program runs without being installed.
ui_dir = meson.project_source_root() / 'ui'
app_resources = gnome.compile_resources('stoker-resources', ui_dir / 'stoker.gresource.xml',
  source_dir: ui_dir,
  dependencies: compiled_schema,
  c_name: 'stk_app',
)

app_deps = [model_dep, solver_dep, io_dep, chart_dep, report_dep, toolkit_dep]
app_lib = static_library('stk-app', app_sources, app_runs_sources, app_resources,
  dependencies: app_deps,
)
app_dep = declare_dependency(link_with: app_lib, dependencies: app_deps)

stoker_exe = executable('stoker', 'main.c', dependencies: app_dep, install: true)

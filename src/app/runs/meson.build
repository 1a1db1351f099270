app_runs_sources = files(
  '../widgets/chart-view-keys.c',
  '../widgets/chart-view-menu.c',
  '../widgets/chart-view-pointer.c',
  '../widgets/chart-view.c',
  '../widgets/save-dialog.c',
  '../widgets/view-state.c',
  'activity.c',
  'chart-card.c',
  'compare-page.c',
  'desk-edits.c',
  'desk-jobs.c',
  'desk.c',
  'details-tab.c',
  'export-dialog.c',
  'export.c',
  'figures.c',
  'inputs-tab.c',
  'options-dialog.c',
  'pair-summary.c',
  'parts.c',
  'pinning.c',
  'ranking-tab.c',
  'run-list.c',
  'run-table.c',
  'runs-page.c',
  'runs.c',
  'schedule-tab.c',
  'trials-dialog.c',
  'trials-tab.c',
  'wording.c',
  'zoom-bar.c',
)

# These use no GTK, and are tested without it.
app_runs_core_sources = files('pins.c', 'queue.c')
app_runs_sources += app_runs_core_sources

runs_ui_dir = meson.project_source_root() / 'ui' / 'runs'
app_runs_sources += gnome.compile_resources('runs-resources', runs_ui_dir / 'runs.gresource.xml',
  source_dir: runs_ui_dir,
  c_name: 'stk_runs',
)

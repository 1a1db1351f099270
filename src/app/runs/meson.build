app_runs_sources = files(
  '../widgets/chart-view-keys.c',
  '../widgets/chart-view-menu.c',
  '../widgets/chart-view-pointer.c',
  '../widgets/chart-view.c',
  '../widgets/save-dialog.c',
  '../widgets/view-state.c',
)

app_sources += files(
  'controller-edits.c',
  'controller-jobs.c',
  'controller-studies.c',
  'controller-weeks.c',
  'controller.c',
  'pins.c',
  'queue.c',
  'wording.c',
)

app_sources += files(
  'availability-edits.c',
  'fleet-edits.c',
  'profile-edits.c',
  'record-edits.c',
  'series-edits.c',
  'table-edits.c',
)

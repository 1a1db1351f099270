app_sources += files(
  'loose-tables.c',
  'profile-edits.c',
  'record-edits.c',
  'series-edits.c',
  'table-edits.c',
)

io_sources += files(
  'encoding.c',
  'json.c',
  'stamps.c',
  'words.c',
  'xml.c',
)

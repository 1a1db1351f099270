io_sources += files(
  'encoding.c',
  'json-writer.c',
  'json.c',
  'stamps-write.c',
  'stamps.c',
  'typed-times.c',
  'words.c',
  'xml.c',
  'zone-words.c',
)

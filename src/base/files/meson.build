sources += files(
  'drafts.c',
  'encoding.c',
  'paths.c',
  'word_stream.c',
)

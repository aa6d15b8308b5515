libraries += dependency('sndfile')
sources += files(
  'audio_reader.c',
  'audio_writer.c',
  'riff.c',
  'signal.c',
  'speakers.c',
)

libraries += dependency('sndfile')
sources += files('file.c', 'recorder.c', 'riff.c', 'saved.c', 'signal.c', 'stage.c', 'track.c')
sources += files('describe.c', 'fields.c', 'names.c', 'result.c', 'summary.c', 'table.c', 'write.c')
subdir('report')

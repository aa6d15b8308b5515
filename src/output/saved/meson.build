sources += files('model_file.c', 'slice_stream.c')

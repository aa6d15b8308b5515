sources += files('contact_stream.c', 'model_file.c', 'older_formats.c', 'readout_stream.c', 'slice_stream.c')

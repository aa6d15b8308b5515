sources += files('model_file.c')

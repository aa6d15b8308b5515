sources += files('sweep.c')

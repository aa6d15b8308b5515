sources += files('miss.c')

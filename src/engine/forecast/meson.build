sources += files('cost.c')

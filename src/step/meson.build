sources += files('midpoint.c')

sources += files('blend.c', 'model.c', 'motor.c', 'refilter.c')

sources += files('impedance.c', 'kernel.c', 'open_end.c', 'rational.c', 'sphere.c', 'thermal.c')

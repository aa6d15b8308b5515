sources += files('power.c', 'readout.c')

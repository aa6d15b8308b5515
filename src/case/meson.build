libraries += dependency('yaml-0.1')
sources += files('decode.c', 'table.c', 'tree.c', 'value.c')
sources += files('air.c', 'boundary.c', 'case.c', 'impedance.c', 'receiver.c', 'selector.c', 'settings.c')
subdir('bore')

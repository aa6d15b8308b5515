sources += files('blown.c', 'flue.c', 'loud.c', 'onset.c', 'passive_taps.c', 'port_filter.c', 'ports.c', 'valve.c')

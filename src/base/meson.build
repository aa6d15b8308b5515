sources += files('air.c', 'error.c', 'filter.c', 'lanes.c', 'log.c', 'memory.c', 'pool.c', 'text.c')

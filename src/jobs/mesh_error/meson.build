sources += files('mesh_estimate.c', 'slow_flow_error.c', 'thin_layers.c')

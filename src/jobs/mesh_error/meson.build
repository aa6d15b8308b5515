sources += files('mesh_estimate.c', 'thin_layers.c')

sources += files('mesh_estimate.c')

libraries += dependency('yaml-0.1')
sources += files('frequency_table.c', 'units.c', 'yaml_tree.c', 'yaml_writer.c')

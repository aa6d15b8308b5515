sources += files('element.c', 'element_list.c', 'shape_functions.c')

sources += files('case_template.c', 'description.c', 'face_page.c', 'info.c', 'mesh_writer.c', 'part.c', 'part_template.c')

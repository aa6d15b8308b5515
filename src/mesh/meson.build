subdir('mesher')

sources += files('element.c', 'elements.c', 'mesh.c', 'shape.c', 'table.c', 'tree.c')
sources += files('read/child.c', 'read/generate.c', 'read/load.c', 'read/msh.c', 'read/scan.c', 'read/script.c')
sources += files('read/sections.c', 'read/step.c')
sources += files('body/body.c', 'body/contact.c', 'body/locate.c', 'body/measure.c', 'body/mend.c')
sources += files('body/raise.c', 'body/split.c')
sources += files('bind/conditions.c', 'bind/emit.c', 'bind/fitness.c', 'bind/groups.c', 'bind/select.c', 'bind/sites.c')
sources += files('device.c', 'survey.c')

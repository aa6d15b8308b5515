sources += files(
  'abaqus.c',
  'abaqus_frame.c',
  'generate.c',
  'load.c',
  'mesher_process.c',
  'msh.c',
  'msh_cursor.c',
  'msh_sections.c',
  'obj.c',
  'package.c',
  'ply.c',
  'source.c',
  'step_unit.c',
  'stl.c',
  'three_mf.c',
  'triangle_files.c',
)
libraries += [dependency('libzip'), dependency('expat')]

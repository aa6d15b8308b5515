# Gmsh lives in this program alone. Debian's has no pkg-config file.
mesher = executable(
  'thinair-mesher',
  files('answer.c', 'budget.c', 'confine.c', 'gaps.c', 'main.c', 'model.c', 'outline.c'),
  files('../read/script.c', '../tree.c'),
  files('../../base/error.c', '../../base/pool.c', '../../base/text.c', '../../case/decode.c'),
  include_directories: private_include,
  dependencies: [libm, cc.find_library('gmsh', has_headers: 'gmshc.h')],
  export_dynamic: true,
  install: true,
  install_dir: get_option('libexecdir'),
)

way_up = []
foreach folder : get_option('libdir').split('/')
  way_up += '..'
endforeach
places = configuration_data()
places.set_quoted('TA_LIBEXEC', get_option('prefix') / get_option('libexecdir'))
places.set_quoted('TA_LIBEXEC_FROM_LIB', '/'.join(way_up) / get_option('libexecdir'))

# The header passes through a target of its own, so that whatever needs the library brings the mesher up to date too.
places_header = custom_target(
  input: configure_file(output: 'places.in', configuration: places),
  output: 'places.h',
  command: ['cp', '-p', '@INPUT@', '@OUTPUT@'],
  depends: mesher,
)
sources += places_header

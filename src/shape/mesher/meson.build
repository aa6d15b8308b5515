# Gmsh lives in this program alone. Debian's has no pkg-config file.
mesher = executable(
  'thinair-mesher',
  files('budget.c', 'gap_sizing.c', 'geo_scanner.c', 'geometry.c', 'gmsh_versions.c', 'main.c', 'outline.c', 'reply.c', 'sandbox.c'),
  files('joining.c', 'size_field.c', 'tetrahedra.c', 'trial_facets.c', 'vtk_groups.c'),
  files('../../base/hash_table.c'),
  files('../../base/box_tree.c', '../../base/error.c', '../../base/format.c', '../../base/pool.c', '../../base/text.c'),
  files('../../base/files/encoding.c'),
  include_directories: private_include,
  dependencies: [libm, cc.find_library('gmsh', has_headers: 'gmshc.h')],
  export_dynamic: true,
  install: true,
  install_dir: get_option('wheel') ? package_folder / 'mesher' : get_option('libexecdir'),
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
sources += [places_header, files('geo_scanner.c')]

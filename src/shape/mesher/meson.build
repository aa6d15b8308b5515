# Gmsh and CGAL live in this program alone. Debian's Gmsh has no pkg-config file.
mesher = executable(
  'thinair-mesher',
  files('budget.c', 'gap_sizing.c', 'geo_scanner.c', 'geometry.c', 'gmsh_versions.c', 'main.c', 'outline.c', 'reply.c', 'sandbox.c'),
  files('footings.c', 'joining.c', 'raising.c', 'refinement.c', 'size_field.c', 'tessellation.c', 'tetrahedra.c', 'trial_facets.c', 'vtk_groups.c'),
  delaunay_sources,
  files('../hull/facet_search.c', '../hull/hull.c', '../hull/smooth.c', '../mesh/mesh.c'),
  files('../repair/jacobians.c', '../repair/second_order.c'),
  files('../../numerics/element/element.c', '../../numerics/element/element_list.c', '../../numerics/element/shape_functions.c'),
  files('../../base/hash_table.c', '../../base/log.c'),
  files('../../base/box_tree.c', '../../base/error.c', '../../base/format.c', '../../base/pool.c', '../../base/text.c'),
  files('../../base/files/encoding.c'),
  include_directories: private_include,
  dependencies: [libm, cc.find_library('gmsh', has_headers: 'gmshc.h')],
  link_with: triangulation,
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

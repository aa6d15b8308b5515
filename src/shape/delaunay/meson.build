# These are a part of thinair-mesher alone, which keeps C++ and CGAL out of the library.
delaunay_sources = files(
  'caps.c',
  'complex.c',
  'curved.c',
  'curves.c',
  'field.c',
  'fit.c',
  'hollows.c',
  'host.c',
  'min_cut.c',
  'refine.c',
  'regions.c',
  'seal.c',
  'segments.c',
  'sizes.c',
  'slivers.c',
  'tetrahedra.c',
  'walls.c',
)

# CGAL is all headers, and its own exact numbers spare it GMP. Sanitizers would triple the time to compile it.
meson.get_compiler('cpp').has_header('CGAL/version.h', required: true)
triangulation = static_library(
  'triangulation',
  'triangulation.cpp',
  cpp_args: ['-DCGAL_DISABLE_GMP', '-DCGAL_NDEBUG', '-frounding-math'],
  include_directories: private_include,
  override_options: ['cpp_std=c++17', 'optimization=2', 'debug=false', 'b_sanitize=none', 'werror=false'],
)

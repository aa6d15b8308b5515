project(
  'thinair',
  ['c', 'cpp'],
  version: '0.3.0',
  license: 'GPL-3.0-or-later',
  meson_version: '>=1.0',
  default_options: ['c_std=c11', 'warning_level=2', 'buildtype=release', 'libdir=lib'],
)

cc = meson.get_compiler('c')
add_project_arguments(
  '-D_GNU_SOURCE',
  '-DTA_VERSION="@0@"'.format(meson.project_version()),
  '-fno-math-errno',
  cc.get_supported_arguments('-Wshadow', '-Wstrict-prototypes', '-ffp-contract=fast', '-fcx-fortran-rules'),
  language: 'c',
)

public_include = include_directories('include')
private_include = include_directories('include', 'src')
libm = cc.find_library('m')

if get_option('wheel')
  python = import('python').find_installation(pure: false)
  package_folder = python.get_install_dir() / 'thinair'
  subdir('src')
  subdir_done()
endif

install_headers('include/thinair.h')
install_subdir('include/thinair', install_dir: get_option('includedir'))
install_man('docs/thinair.1')

subdir('src')
subdir('tests')
subdir('examples')
subdir('signals')
subdir('bench')

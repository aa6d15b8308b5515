# Each folder adds its files to `sources` and its third-party libraries to `libraries`.
# A folder includes only from those above it; docs/architecture.md has the map.
sources = []
vector_loops = []  # These are compiled for each width of register; see base/lanes.h.
libraries = [libm]

subdir('base')
subdir('base/files')

subdir('numerics/linalg')
subdir('numerics/step')
subdir('numerics/fit')
subdir('numerics/dsp')
subdir('numerics/element')

subdir('case/parse')
subdir('case/circuit')
subdir('case')
subdir('case/bore')
subdir('case/score')

subdir('shape/mesh')
subdir('shape/repair')
subdir('shape/hull')
subdir('shape/delaunay')
subdir('shape/mesher')
subdir('shape/import')
subdir('shape/fill')
subdir('shape/device')

subdir('physics/fem')
subdir('physics/model')
subdir('physics/sheets')
subdir('physics/readouts')
subdir('physics/solvers')
subdir('physics/builders')

subdir('engine')
subdir('engine/forecast')
subdir('engine/basis')
subdir('engine/steps')
subdir('engine/play')

subdir('output/audio')
subdir('output/result')
subdir('output/saved')
subdir('output/export')
subdir('output/report')

subdir('jobs/solution')
subdir('jobs/mesh_error')
subdir('jobs/player')
subdir('jobs/play')
subdir('jobs/run')
subdir('jobs/inspect')
subdir('jobs/goals')
subdir('jobs/study')
subdir('jobs/tune')

if get_option('b_sanitize') != 'none'
  sources += files('../tests/support/leaks.c')
  libraries += declare_dependency(link_args: '-Wl,--wrap=PetscInitialize')
endif

variants = []
foreach width, flags : {'2': [], '4': ['-mavx2', '-mfma'], '8': ['-mavx512f', '-mfma']}
  variants += static_library(
    'loops-' + width,
    vector_loops,
    c_args: ['-DTA_WIDTH=' + width] + (host_machine.cpu_family() == 'x86_64' ? flags : []),
    include_directories: private_include,
    gnu_symbol_visibility: 'hidden',
    pic: true,
  ).extract_all_objects(recursive: false)
endforeach

# Tests link the archive, to reach what the shared library hides.
archive = static_library(
  'thinair-internal',
  sources,
  objects: variants,
  include_directories: private_include,
  dependencies: libraries,
  gnu_symbol_visibility: 'hidden',
  pic: true,
)
internals = declare_dependency(link_with: archive, include_directories: private_include, dependencies: libraries)

library_settings = {
  'link_whole': archive,
  'dependencies': libraries,
  'link_args': '-Wl,--version-script=' + meson.current_source_dir() / 'exports.map',
  'link_depends': files('exports.map'),
  'install': true,
  'install_rpath': petsc.get_variable(pkgconfig: 'libdir'),
}
if get_option('wheel')
  subdir('python')
  subdir_done()
endif

libthinair = shared_library('thinair', kwargs: library_settings, soversion: 0)
thinair = declare_dependency(link_with: libthinair, include_directories: public_include)

# The run path lets a program find the library under any prefix. Hardly any user does without libm.
import('pkgconfig').generate(
  name: 'thinair',
  description: 'Impulse responses of small acoustic devices, with the losses at their walls',
  libraries: ['-L${libdir}', '-Wl,-rpath,${libdir}', '-lthinair', '-lm'],
)

subdir('cli')

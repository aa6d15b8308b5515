# Debian lets its real and complex builds of PETSc share one pkg-config name. The real one is also beside the other.
petsc = dependency('PETSc', 'petsc', version: '>=3.18', include_type: 'system')
mpi = dependency('mpi', language: 'c', include_type: 'system')
if cc.has_header_symbol('petscconf.h', 'PETSC_USE_COMPLEX', dependencies: petsc)
  real_build = petsc.get_variable(pkgconfig: 'prefix').replace('complex', 'real')
  petsc = dependency(real_build / 'lib' / 'pkgconfig' / 'PETSc.pc', include_type: 'system')
endif

# Any BLAS with a C interface will do. Not every package of these libraries has a pkg-config file.
blas = dependency('openblas', 'cblas', 'blas', include_type: 'system')
lapacke = dependency('lapacke', required: false)
if not lapacke.found()
  lapacke = cc.find_library('lapacke', has_headers: 'lapacke.h')
endif

libraries += [
  petsc,
  mpi,
  blas,
  lapacke,
  dependency('arpack', include_type: 'system'),
  dependency('openmp'),
  dependency('threads'),
  cc.find_library('cholmod', has_headers: 'suitesparse/cholmod.h'),
  cc.find_library('klu', has_headers: 'suitesparse/klu.h'),
  cc.find_library('metis', has_headers: 'metis.h'),
  cc.find_library('zmumps', has_headers: 'zmumps_c.h'),
]
sources += files(
  'bounded_squares.c',
  'cholesky.c',
  'complex_cholesky.c',
  'complex_mumps.c',
  'dense.c',
  'eigenmodes.c',
  'elimination.c',
  'ksp.c',
  'layout.c',
  'matrix.c',
  'nnls.c',
  'ordering.c',
  'panel.c',
  'processes.c',
  'short_cholesky.c',
  'solver.c',
  'sparse_lu.c',
  'supernodes.c',
  'symbolic.c',
  'threads.c',
  'two_level.c',
  'work_queue.c',
)
vector_loops += files('flow_loops.c', 'panel_loops.c', 'supernode_loops.c')

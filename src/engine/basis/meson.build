sources += files(
  'drag_solvers.c',
  'growth.c',
  'mixture.c',
  'reduce.c',
  'residual.c',
  'subspace.c',
)

sources += files(
  'drag_solvers.c',
  'growth.c',
  'mixture.c',
  'noise_growth.c',
  'reduce.c',
  'residual.c',
  'restart.c',
  'subspace.c',
  'weights.c',
)

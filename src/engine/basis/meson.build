sources += files(
  'drag_solvers.c',
  'growth.c',
  'mixture.c',
  'noise_growth.c',
  'reduce.c',
  'residual.c',
  'restart.c',
  'small_model.c',
  'subspace.c',
  'subspace_changes.c',
  'weights.c',
)

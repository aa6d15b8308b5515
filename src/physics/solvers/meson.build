sources += files(
  'frequency_sweep.c',
  'gap_solver.c',
  'mesh_resolvent.c',
  'noise.c',
  'reduced_resolvent.c',
  'resolvent.c',
  'slow_flow.c',
  'stokes.c',
  'woodbury.c',
)

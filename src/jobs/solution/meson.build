sources += files(
  'engine_choice.c',
  'job.c',
  'mesh_sweep.c', 'motion.c',
  'noise_job.c',
  'point_basis.c',
  'sheet_job.c',
  'signal_goal.c',
  'snapshots.c',
  'solution.c',
  'solution_sweep.c',
  'spectra.c',
  'whole_band.c',
)

sources += files(
  'engine_choice.c',
  'job.c',
  'noise_job.c',
  'sheet_job.c',
  'signal_goal.c',
  'snapshots.c',
  'solution.c',
  'solution_sweep.c',
  'spectra.c',
  'whole_band.c',
)

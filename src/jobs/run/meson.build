sources += files(
  'check.c',
  'ir.c',
  'run_signal.c',
  'runtime.c',
  'sensitivity.c',
  'signal_limits.c',
  'simulation.c',
  'sweep.c',
  'variant.c',
  'write_result.c',
)

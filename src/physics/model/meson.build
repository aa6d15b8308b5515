sources += files(
  'blend.c',
  'model.c',
  'network.c',
  'network_solver.c',
  'passivity.c',
  'refilter.c',
)

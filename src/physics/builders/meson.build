sources += files(
  'build.c',
  'builder.c',
  'circuit.c',
  'duct_ends.c',
  'ear_simulator.c',
  'exterior.c',
  'media.c',
  'opening.c',
  'receivers.c',
  'transducer.c',
  'transducers.c',
  'walls.c',
)

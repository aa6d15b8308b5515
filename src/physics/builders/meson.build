sources += files(
  'build.c',
  'builder.c',
  'duct_ends.c',
  'exterior.c',
  'media.c',
  'opening.c',
  'receivers.c',
  'transducer.c',
  'transducers.c',
  'walls.c',
)

sources += files(
  'build.c',
  'builder.c',
  'exterior.c',
  'model.c',
  'motor.c',
  'opening.c',
  'power.c',
  'readout.c',
  'resolvent.c',
  'in_basis.c',
  'on_mesh.c',
  'walls.c',
)

sources += files(
  'deflection.c',
  'electrode.c',
  'freedoms.c',
  'lattice.c',
  'modes.c',
  'oscillators.c',
  'outline.c',
  'resolution.c',
  'shell.c',
  'view.c',
)

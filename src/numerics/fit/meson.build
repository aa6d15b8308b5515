sources += files(
  'duct_mode.c',
  'open_end.c',
  'porous.c',
  'rational.c',
  'relaxations.c',
  'sphere.c',
  'tabulated_impedance.c',
  'thermal.c',
  'wall_kernel.c',
)

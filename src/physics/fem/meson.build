sources += files(
  'assemble.c',
  'cell_permeability.c',
  'clearance.c',
  'gaps.c',
  'harmonics.c',
  'mesh_motion.c',
  'pattern.c',
  'poisson.c',
  'section_modes.c',
  'slip_planes.c',
  'space.c',
  'surface.c',
  'velocity_space.c',
  'wall_gradient.c',
)
vector_loops += files('assembly_loop.c')

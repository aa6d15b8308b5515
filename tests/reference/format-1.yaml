# format-1.model was saved from this case, and must never be written again: it stands for what users have stored.
mesh: ../support/meshes/screened.geo
unit: mm
geometry: axisymmetric
band: [200, 2000]
frequencies: {points: 12}
boundaries:
  inlet: {type: driver, Re: 6, Le: 1e-4, Bl: 0.5, Mmd: 2e-5, Cms: 2e-3, Rms: 0.01}
  middle: {type: screen, resistance: 400}
  outlet: unflanged
receivers:
  inside: {point: [1, 5, 0]}
  coil: {electrical: inlet}
  far: {far: [0, 500, 0]}

mesh: ../meshes/chambers.geo
unit: mm
geometry: axisymmetric
parameters: {first: 4, second: 4, before: 20, after: 30, size: 5}
band: [100, 4000]
losses: boundary-layer
boundaries:
  inlet: {type: driver, Re: 16, Le: 30e-6, Bl: 0.4, Mmd: 8e-6, Cms: 4e-3, Rms: 0.01}
  middle: {type: driver, direction: [0, 1, 0], Re: 8, Bl: 0.5, Mmd: 2e-5, Cms: 1e-3, Rms: 0.02, gain: -0.05, delay: 0.2 ms}
  outlet: {type: port, gain: 20, delay: 0.5 ms}
receivers:
  near: {surface: inlet}
  end: {surface: outlet}
  coil: {electrical: inlet}
  travel: {displacement: inlet}

mesh: ../meshes/quarter-pipe.geo
unit: mm
parameters: {size: 3}
sector: 4
band: [100, 4000]
losses: boundary-layer
boundaries:
  inlet: {type: driver, Re: 16, Bl: 0.4, Mmd: 8e-6, Cms: 4e-3, Rms: 0.01}
  outlet: unflanged
  cuts: symmetry
receivers: {far: {far: [0, 0, 500]}, coil: {electrical: inlet}, load: {impedance: inlet}, travel: {displacement: inlet}}

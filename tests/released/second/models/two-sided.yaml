mesh: ../meshes/chambers.geo
unit: mm
geometry: axisymmetric
parameters: {first: 20, second: 30, before: 30, after: 60, size: 12}
band: [30, 1500]
losses: boundary-layer
boundaries:
  middle: {type: driver, direction: [0, -1, 0], Re: 6.2 ohm, Le: 0.4 mH, Fs: 120 Hz, Qes: 0.6, Qms: 3.1, Vas: 0.4 l, Sd: 12.6 cm^2}
  inlet: flanged
  outlet: {type: diaphragm, Mmd: 6 g, Cms: 0.5 mm/N, Rms: 0.3, back_volume: 2 l}
regions: {back: {type: porous, resistivity: 8000}, front: {loss_factor: 0.02}}
receivers:
  far: {far: [0, -1000, 0]}
  coil: {electrical: middle}
  cone: {displacement: middle}
  radiator: {displacement: outlet}

# A woofer, from its data sheet, in a vented box in open air. around/ has the polar's files.
#     thinair ir examples/vented-box.yaml -o out --format frd --format zma
mesh: ../meshes/vented-box.geo
unit: mm
geometry: axisymmetric
band: [20, 1500]
losses: boundary-layer
boundaries:
  woofer: {type: driver, direction: [0, 1, 0], Re: 6.2 ohm, Le: 0.4 mH, Fs: 42 Hz, Qes: 0.45, Qms: 3.1, Vas: 21 l, Sd: 132 cm^2}
  sky: exterior
regions:
  inside: {loss_factor: 0.05}
receivers:
  around: {polar: {distance: 1 m, step: 10}}
  travel: {displacement: woofer}
  coil: {electrical: woofer}

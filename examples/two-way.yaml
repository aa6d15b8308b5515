# A coaxial two-way loudspeaker in a wall, with its crossover.
#     thinair ir examples/two-way.yaml -o out --format frd --format zma
#     thinair study examples/two-way.yaml --vary circuit.f=1.5k,2.2k,3k -o study
mesh: ../meshes/coaxial.geo
unit: mm
geometry: axisymmetric
band: [30, 10000]
losses: boundary-layer
circuit: crossover.cir
boundaries:
  woofer: {type: driver, terminals: [woofer, 0], Re: 6, Le: 0.3 mH, Bl: 6, Mmd: 12 g, Cms: 1 mm/N, Rms: 1, back_volume: 12 l}
  tweeter: {type: driver, terminals: [0, tweeter], Re: 5.5, Le: 0.03 mH, Bl: 3.6, Mmd: 0.33 g, Cms: 0.12 mm/N, Rms: 0.8}
  sky: exterior
receivers:
  axis: {far: [0, 1 m]}
  load: {electrical: V1}
  travel: {displacement: tweeter}

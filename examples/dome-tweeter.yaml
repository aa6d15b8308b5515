# A titanium dome tweeter in a wall. The dome moves as one piece until it breaks up, just above the audio band.
#     thinair ir examples/dome-tweeter.yaml -o out --format frd
mesh: ../meshes/dome.geo
unit: mm
geometry: axisymmetric
band: [200, 40000]
sample_rate: 96000
losses: boundary-layer
boundaries:
  tweeter:
    type: driver
    direction: [0, 1]
    Re: 5.5
    Le: 0.03 mH
    Bl: 3.2
    Mmd: 0.2 g
    Cms: 0.3 mm/N
    Rms: 0.9
    back_volume: 25 cc
    coil: {radius: 12.5}
    sheets:
      dome: {material: titanium, thickness: 30 um}
      surround: {young: 40 MPa, density: 1100, poisson: 0.4, thickness: 0.1 mm, loss_factor: 0.3}
  sky: exterior
receivers:
  axis: {far: [0, 1 m]}
  coil: {electrical: tweeter}
  travel: {displacement: tweeter}

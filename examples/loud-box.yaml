# A woofer whose motor and spring are not linear, in a vented box. The curves are in x/mm.
#     thinair distortion examples/loud-box.yaml --amplitude 1,3,8 -o out
#     thinair auralize examples/loud-box.yaml signals/music.wav --amplitude 20 -o loud.wav
mesh: ../meshes/vented-box.geo
unit: mm
geometry: axisymmetric
band: [20, 1500]
losses: boundary-layer
boundaries:
  woofer:
    type: driver
    direction: [0, 1, 0]
    Re: 6 ohm
    Mmd: 15 g
    Rms: 1
    Xmax: 6 mm
    Bl: {polynomial: [7, 0.07, -0.084]}
    Kms: {polynomial: [1100, -22, 33]}
    Le: {polynomial: [0.5, -0.03], unit: mH}
  sky: exterior
receivers:
  front: {far: [0, 1000, 0]}
  travel: {displacement: woofer}

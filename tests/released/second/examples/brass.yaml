# A brass bore 1.4 m long, over the whole audio band. To hear music through it:
#     thinair auralize examples/brass.yaml signals/music.wav -o brass.wav
mesh: ../meshes/brass.geo
unit: mm
geometry: axisymmetric
boundaries:
  source: piston
  end: anechoic
receivers:
  bell: {surface: end}
  mouthpiece: {surface: source}

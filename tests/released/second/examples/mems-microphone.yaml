# A MEMS microphone behind a cover. The holes and the chambers between them resonate near the top of the audio band.
# `travel` is what the microphone reads: its membrane's displacement for a plane wave of 1 Pa.
#     thinair ir examples/mems-microphone.yaml -o out
mesh: ../meshes/microphone-port.geo
unit: mm
geometry: axisymmetric
boundaries:
  sound: port
  around: lossless
  membrane: {type: diaphragm, Mmd: 1.2 ug, Cms: 15 mm/N, Rms: 2e-5, direction: [0, 1, 0]}
receivers:
  travel: {displacement: membrane}
  front: {point: [0, 4.65]}

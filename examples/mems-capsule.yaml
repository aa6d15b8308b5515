# A MEMS microphone with its membrane, its slotted backplate and its package. The air slips in a gap of 3 micrometres.
#     thinair ir examples/mems-capsule.yaml -o out
#     thinair study examples/mems-capsule.yaml --vary boundaries.membrane.electrode.bias=4:12:5 -o study
mesh: ../meshes/mems-capsule.geo
unit: um
geometry: axisymmetric
air: {slip: true}
boundaries:
  duct: {type: port, gain: 0.5}  # The pressure doubles at the board, so that is 1 Pa at the microphone's port.
  membrane: {type: sheet, material: silicon, thickness: 0.8 um, tension: 20 N/m, electrode: {groups: [backplate], bias: 10 V}}
receivers:
  output: {voltage: membrane, noise: true}
  travel: {displacement: membrane}

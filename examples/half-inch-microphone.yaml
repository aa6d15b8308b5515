# A half-inch condenser microphone, from sound to volts, with its noise. Its maker states 12.5 mV/Pa and 18 dB(A).
#     thinair ir examples/half-inch-microphone.yaml -o out
mesh: ../meshes/half-inch.geo
unit: mm
sector: 12
boundaries:
  foil:
    {type: sheet, thickness: 5 um, density: 8900, tension: 3160 N/m, outside: pressure,
     electrode: {groups: [backplate], bias: 200 V}}
  cuts: symmetry
receivers:
  output: {voltage: foil, noise: true}
  travel: {displacement: foil}

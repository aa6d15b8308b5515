# An earphone whose diaphragm has air on both sides. Wool fills its back chamber, and a cloth covers the vent.
#     thinair ir examples/vented-earphone.yaml -o out
mesh: ../meshes/vented-earphone.geo
unit: mm
geometry: axisymmetric
boundaries:
  diaphragm: {type: driver, direction: [0, 1, 0], Re: 16 ohm, Le: 30 uH, Bl: 0.4, Mmd: 8 mg, Cms: 4 mm/N, Rms: 0.01}
  vent: {type: screen, resistance: 45 rayl}
regions:
  back: {type: porous, resistivity: 10000}
receivers:
  eardrum: {surface: eardrum}
  travel: {displacement: diaphragm}
  coil: {electrical: diaphragm}

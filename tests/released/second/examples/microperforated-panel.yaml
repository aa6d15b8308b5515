# A microperforated panel 40 mm from a wall, at normal incidence. It absorbs 1 - |reflection|^2 of the power.
#     thinair ir examples/microperforated-panel.yaml -o out
mesh: ../meshes/perforation.geo
unit: mm
geometry: axisymmetric
band: [100, 6000]
boundaries:
  sound: port
  neighbours: symmetry
receivers:
  reflection: {reflection: sound}

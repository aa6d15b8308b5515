# An ear canal from an STL file of its wall, blocked by an insert earphone. thinair caps both ends and meshes the air.
# meshes/make_ear_canal.py writes the file; `thinair info meshes/ear-canal.stl -o out` shows its faces.
#     thinair ir examples/ear-canal.yaml -o out
mesh: ../meshes/ear-canal.stl
unit: mm
band: [100, 16000]
air: {temperature: 34}
boundaries:
  earphone: {type: piston, plane: {z: 0}}
  eardrum: {type: impedance, faces: [3], resistance: 2500, compliance: 7e-8}
receivers:
  eardrum: {surface: eardrum}
  load: {impedance: earphone}

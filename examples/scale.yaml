# The six holes of tin-whistle.yaml, to be moved until it plays a scale of D. A flue plays at the first dip of its impedance.
#     thinair tune examples/scale.yaml -o tuned --vary holes.h1.position=100..128 --vary holes.h2.position=130..149 \
#         --vary holes.h3.position=150..172 --vary holes.h4.position=174..194 --vary holes.h5.position=196..214 \
#         --vary holes.h6.position=216..245
bore: ../meshes/tin-whistle.ow
note: D5
band: [400, 1400]
boundaries:
  inlet: {type: flue, length: 5.4 mm, width: 6.5 mm, height: 1.4 mm, depth: 3.3 mm}
receivers:
  impedance: {impedance: inlet}
goals:
  - {dip: 1, pitch: E5, with: {note: E5}}
  - {dip: 1, pitch: "F#5", with: {note: "F#5"}}
  - {dip: 1, pitch: G5, with: {note: G5}}
  - {dip: 1, pitch: A5, with: {note: A5}}
  - {dip: 1, pitch: B5, with: {note: B5}}
  - {dip: 1, pitch: "C#6", with: {note: "C#6"}}

# A whistle with six holes. It has no `pressure`, so each note gets the breath that suits it.
#     thinair play examples/tin-whistle.yaml --score examples/ode-to-joy.txt -o out
bore: ../meshes/tin-whistle.ow
note: D5
band: [100, 4000]
boundaries:
  inlet: {type: flue, length: 5.4 mm, width: 6.5 mm, height: 1.4 mm, depth: 3.3 mm}
receivers:
  room: {far: [0, 1, 0.2]} # metres
  impedance: {impedance: inlet}

# An oboe's lowest note.
#     thinair play examples/oboe.yaml -o out
bore: ../meshes/oboe.ow
band: [20, 8000]
boundaries:
  inlet: {type: reed, preset: oboe}
receivers:
  room: {far: [1, 0.6, 0]} # metres
  impedance: {impedance: inlet}

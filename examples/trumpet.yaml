# A trumpet with no valve down. With a score, the lips tighten to reach each note.
#     thinair play examples/trumpet.yaml --score examples/bugle-call.txt -o out
bore: ../meshes/trumpet.ow
band: [20, 2700]
boundaries:
  inlet: {type: lips, preset: trumpet}
receivers:
  room: {far: [0.5, 2.5, 0]} # metres
  impedance: {impedance: inlet}

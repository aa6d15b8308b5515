# A clarinet's lowest note. Blow it harder or softer with `pressure`.
#     thinair play examples/clarinet.yaml -o out
bore: ../meshes/clarinet.ow
band: [20, 6000]
boundaries:
  inlet: {type: reed, preset: clarinet}
receivers:
  room: {far: [1, 0.6, 0]} # metres
  impedance: {impedance: inlet} # played, this is the pressure in the mouthpiece

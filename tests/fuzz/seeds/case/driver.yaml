mesh: .
unit: mm
geometry: 3d
parameters: {coarsen: 3, holes: true}
band: [20, 1E4]
sample_rate: 44100
duration: 0.25
frequencies: [625, 1000]
tolerance: 1e-3
losses: boundary-layer
sector: 18
air: {temperature: 25, pressure: 99000, humidity: 40, density: 1.2, gamma: 1.4}
boundaries:
  cone: {type: driver, direction: &up [0, 0, 1], Re: 6, Le: 1e-4, Bl: 5, Mmd: 0.01, Cms: 1e-3, Rms: 1, back_volume: 0.002}
  cloth: {type: screen, resistance: 260, faces: [3, 4]}
  foam: {type: impedance, resistance: 400, mass: 0.1, compliance: 1e-6, plane: {z: 0}}
  mouth: {type: exterior, box: [[0, 0, 0], [1, 1, 1]]}
receivers:
  mic: {point: *up}
  room: {far: [0, 0, 1000]}
  coil: {electrical: cone}

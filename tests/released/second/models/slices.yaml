mesh: ../../meshes/tube.geo
unit: mm
geometry: axisymmetric
parameters: {radius: 3, length: 900, step: 6, across: 1}
band: [100, 12000]
losses: boundary-layer
boundaries: {inlet: piston, outlet: {type: impedance, resistance: 800}}
receivers: {end: {surface: outlet}}

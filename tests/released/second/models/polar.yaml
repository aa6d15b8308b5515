mesh: ../../meshes/baffle.geo
unit: mm
geometry: axisymmetric
band: [1000, 12000]
frequencies: {points: 40}
losses: none
boundaries: {piston: piston, sky: exterior}
receivers: {around: {polar: {distance: 1 m, step: 30}}}

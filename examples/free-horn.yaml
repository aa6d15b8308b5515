# A cone in a wall, whose profile is to be changed until it reflects as little as it can.
#     thinair tune examples/free-horn.yaml --vary parameters.r3=25..70 --vary parameters.r7=50..110 -o out
mesh: ../meshes/free-horn.geo
unit: mm
geometry: axisymmetric
band: [300, 2500]
boundaries:
  throat: port
  baffle: lossless
  sky: exterior
receivers:
  echo: {reflection: throat}
  around: {polar: {distance: 2000}}
goals:
  - {receiver: echo, least: [700, 2000]}

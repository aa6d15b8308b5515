mesh: ../meshes/chambers.geo
unit: mm
geometry: axisymmetric
parameters: {first: 15, second: 50, before: 30, after: 40, size: 10}
band: [200, 5000]
losses: none
air: {temperature: 25, absorption: true}
boundaries: {inlet: port, outlet: anechoic}
receivers: {through: {transmission: outlet}, back: {reflection: inlet}, wall: {point: [50, 60]}}

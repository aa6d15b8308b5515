mesh: ../../meshes/tube.geo
unit: mm
geometry: axisymmetric
parameters: {radius: 0.2, length: 3, step: 0.5}
band: [100, 20000]
boundaries: {inlet: port, outlet: {type: diaphragm, Mmd: 1.2 ug, Cms: 15 mm/N, Rms: 2e-5}}
receivers: {travel: {displacement: outlet}, back: {reflection: inlet}}

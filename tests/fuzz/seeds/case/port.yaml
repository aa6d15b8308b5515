mesh: .
unit: in
geometry: axisymmetric
duration: auto
frequencies: {points: 10, spacing: linear}
boundaries: {in: port, out: anechoic, "a, b": {type: release, box: [0, 0, 1, 1]}}
receivers:
	r: {reflection: in}
	s: {surface: {plane: {y: 2}}}

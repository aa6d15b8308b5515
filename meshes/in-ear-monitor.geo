// The air in a two-way in-ear monitor, axisymmetric, in millimetres. A balanced armature's spout sends its sound down the
// middle, through a damper. A moving-coil diaphragm drives the ring round it. Both meet in the nozzle.
DefineConstant[spout = 0.6, tube = 5, nozzle = 1.8, length = 11, diaphragm = 4.5, size = 0.45];
wall = spout + 0.3; canal = 3.75;

r[] = {0, spout, spout,    spout, wall, wall, diaphragm, diaphragm, nozzle, nozzle, canal,  canal,      0,          0};
z[] = {0, 0,     tube / 2, tube,  tube, 0,    0,         0.6,       1.6,    length, length, length + 2, length + 2, tube / 2};
For i In {0:13}
  Point(i + 1) = {r[i], z[i], 0, (r[i] > nozzle ? 2 : 1) * size};
EndFor
For i In {1:14}
  Line(i) = {i, i % 14 + 1};
EndFor
Line(15) = {3, 14};
Curve Loop(1) = {1, 2, 15, 14}; Plane Surface(1) = {1};
Curve Loop(2) = {3:13, -15}; Plane Surface(2) = {2};

Physical Surface("air") = {1, 2};
Physical Curve("spout") = {1};
Physical Curve("damper") = {15};
Physical Curve("diaphragm") = {6};
Physical Curve("ear") = {12};
Mesh.ElementOrder = 2;

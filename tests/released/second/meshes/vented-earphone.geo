// An earphone in an ear canal, axisymmetric, in millimetres. The curve "diaphragm" parts the front chamber from the back
// one, which holds wool and opens through a vent.
DefineConstant[vent = 0.5];  // its radius

r[] = {0,  vent, vent, 4,  4, 4, 1, 1, 3.75, 3.75, 0,  0, 0};
z[] = {-7, -7,   -6,   -6, 0, 1, 1, 6, 6,    19,   19, 0, -6};
h[] = {0.3, 0.15, 0.15, 1.5, 0.8, 0.8, 0.3, 0.3, 1.5, 2, 2, 0.8, 0.3};
For i In {0:12}
  Point(i + 1) = {r[i], z[i], 0, h[i]};
EndFor
For i In {1:13}
  Line(i) = {i, i % 13 + 1};
EndFor
Line(14) = {3, 13}; Line(15) = {5, 12};
Curve Loop(1) = {1, 2, 14, 13}; Plane Surface(1) = {1};
Curve Loop(2) = {3, 4, 15, 12, -14}; Plane Surface(2) = {2};
Curve Loop(3) = {5:11, -15}; Plane Surface(3) = {3};
Physical Surface("air") = {1, 3};
Physical Surface("back") = {2};
Physical Curve("vent") = {1};
Physical Curve("eardrum") = {10};
Physical Curve("diaphragm") = {15};
Mesh.ElementOrder = 2;

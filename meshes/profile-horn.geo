// A horn in a wall, whose profile runs through ten radii that a case may set; axisymmetric, in millimetres.
// It starts as a cone.
DefineConstant[r1 = 26, r2 = 40, r3 = 53, r4 = 67, r5 = 81, r6 = 95, r7 = 109, r8 = 122, r9 = 136, r10 = 150];
throat = 12.5; length = 300; lead = 40; sphere = 220; size = 22;
r[] = {throat, r1, r2, r3, r4, r5, r6, r7, r8, r9, r10};

For i In {0:10}
  Point(i + 1) = {r[i], length * (i / 10 - 1), 0, i == 10 ? size / 3 : size * (0.4 + 0.06 * i)};
EndFor
Point(12) = {sphere, 0, 0, size}; Point(13) = {0, sphere, 0, size}; Point(14) = {0, 0, 0, size};
Point(15) = {0, -length - lead, 0, 0.4 * size}; Point(16) = {throat, -length - lead, 0, 0.4 * size};
Line(1) = {15, 16}; Line(2) = {16, 1}; Spline(3) = {1:11}; Line(4) = {11, 12}; Circle(5) = {12, 14, 13}; Line(6) = {13, 15};
Curve Loop(1) = {1:6};
Plane Surface(1) = {1};

Physical Surface("air") = {1};
Physical Curve("throat") = {1};
Physical Curve("horn") = {2, 3};
Physical Curve("baffle") = {4};
Physical Curve("sky") = {5};
Mesh.ElementOrder = 2;

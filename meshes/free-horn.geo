// A horn in a wall whose profile is free; axisymmetric, in millimetres. It starts as a cone.
// r1 to r10 are its radii at ten even steps between the throat and the mouth.
DefineConstant[throat = 20, mouth = 130, length = 220, size = 22];
DefineConstant[r1 = 30, r2 = 40, r3 = 50, r4 = 60, r5 = 70, r6 = 80, r7 = 90, r8 = 100, r9 = 110, r10 = 120];
radii[] = {throat, r1, r2, r3, r4, r5, r6, r7, r8, r9, r10, mouth};
sphere = 1.25 * mouth;
pipe = 2 * throat;

For i In {0:11}
  Point(i + 1) = {radii[i], length * (i / 11 - 1), 0, size / 2};
EndFor
Point(13) = {sphere, 0, 0, size}; Point(14) = {0, sphere, 0, size}; Point(15) = {0, 0, 0, size};
Point(16) = {0, -length - pipe, 0, size / 2}; Point(17) = {throat, -length - pipe, 0, size / 2};
Line(1) = {16, 17}; Line(2) = {17, 1}; Spline(3) = {1:12}; Line(4) = {12, 13}; Circle(5) = {13, 15, 14};
Line(6) = {14, 16};
Curve Loop(1) = {1:6};
Plane Surface(1) = {1};

Physical Surface("air") = {1};
Physical Curve("throat") = {1};
Physical Curve("horn") = {2, 3};
Physical Curve("baffle") = {4};
Physical Curve("sky") = {5};
Mesh.ElementOrder = 2;

// A tube of 1 mm radius and 20 mm length, axisymmetric. Its inlet is a disc and the ring round it, and a screen lies
// halfway.
Point(1) = {0, 0, 0}; Point(2) = {0.7, 0, 0}; Point(3) = {1, 0, 0}; Point(4) = {1, 10, 0};
Point(5) = {1, 20, 0}; Point(6) = {0, 20, 0}; Point(7) = {0, 10, 0};
For i In {1:7}
  Line(i) = {i, i % 7 + 1};
EndFor
Line(8) = {4, 7};
Curve Loop(1) = {1, 2, 3, 8, 7}; Plane Surface(1) = {1};
Curve Loop(2) = {4, 5, 6, -8}; Plane Surface(2) = {2};
Physical Surface("air") = {1, 2};
Physical Curve("disc") = {1};
Physical Curve("ring") = {2};
Physical Curve("screen") = {8};
Physical Curve("end") = {5};
Mesh.MeshSizeMax = 0.4;
Mesh.ElementOrder = 2;

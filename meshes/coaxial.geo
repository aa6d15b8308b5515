// A tweeter in the middle of a flat woofer, both in an endless baffle, axisymmetric, in millimetres.
DefineConstant[tweeter = 12.5, hub = 16, woofer = 65, sky = 80, size = 9];

Point(1) = {0, 0, 0, size / 2}; Point(2) = {tweeter, 0, 0, size / 3}; Point(3) = {hub, 0, 0, size / 3};
Point(4) = {woofer, 0, 0, size / 2}; Point(5) = {sky, 0, 0, size}; Point(6) = {0, sky, 0, size};
For i In {1:4}
  Line(i) = {i, i + 1};
EndFor
Circle(5) = {5, 1, 6}; Line(6) = {6, 1};
Curve Loop(1) = {1:6}; Plane Surface(1) = {1};

Physical Surface("air") = {1};
Physical Curve("tweeter") = {1};
Physical Curve("woofer") = {3};
Physical Curve("sky") = {5};
Mesh.ElementOrder = 2;

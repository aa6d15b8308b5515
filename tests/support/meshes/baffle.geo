// A piston of 10 mm radius in a baffle, under half a sphere; axisymmetric.
Point(1) = {0, 0, 0, 1.5}; Point(2) = {10, 0, 0, 0.2}; Point(3) = {13, 0, 0, 1.5}; Point(4) = {0, 13, 0, 1.5};
Line(1) = {1, 2}; Line(2) = {2, 3}; Circle(3) = {3, 1, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1:4};
Plane Surface(1) = {1};
Physical Surface("air") = {1};
Physical Curve("piston") = {1};
Physical Curve("sky") = {3};
Mesh.ElementOrder = 2;

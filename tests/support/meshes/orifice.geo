// Axisymmetric, in mm: a round hole in a plate across a pipe 20 times as wide.
// The cells grow away from the hole's rim, by `growth` times their distance from it.
DefineConstant[radius = 0.02, thickness = 0.0002, growth = 0.3];
wide = 20 * radius;
Point(1) = {0, -wide, 0}; Point(2) = {wide, -wide, 0}; Point(3) = {wide, 0, 0}; Point(4) = {radius, 0, 0};
Point(5) = {radius, thickness, 0}; Point(6) = {wide, thickness, 0};
Point(7) = {wide, thickness + wide, 0}; Point(8) = {0, thickness + wide, 0};
For i In {1:8}
  Line(i) = {i, i % 8 + 1};
EndFor
Curve Loop(1) = {1:8};
Plane Surface(1) = {1};
Physical Surface("air") = {1};
Physical Curve("inlet") = {1};
Physical Curve("outlet") = {7};

Field[1] = Distance; Field[1].PointsList = {4, 5};
Field[2] = MathEval; Field[2].F = Sprintf("%g * (F1 + %g)", growth, radius / 10);
Background Field = 2;
Mesh.MeshSizeExtendFromBoundary = 0;

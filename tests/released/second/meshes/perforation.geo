// One hole of a microperforated panel with its share of the air, axisymmetric, in millimetres. The round cell has the area
// of the square one in a grid of holes `pitch` apart.
DefineConstant[diameter = 0.3, thickness = 0.4, pitch = 2.5, depth = 40];
a = diameter / 2; cell = pitch / Sqrt(Pi);

r[] = {0,  cell, cell, a, a,         cell,      cell,              0};
z[] = {-5, -5,   0,    0, thickness, thickness, thickness + depth, thickness + depth};
For i In {0:7}
  Point(i + 1) = {r[i], z[i], 0};
EndFor
For i In {1:8}
  Line(i) = {i, i % 8 + 1};
EndFor
Curve Loop(1) = {1:8};
Plane Surface(1) = {1};
Physical Surface("air") = {1};
Physical Curve("sound") = {1};
Physical Curve("neighbours") = {2, 6};

// The cells shrink towards the hole's rims.
Field[1] = Distance; Field[1].PointsList = {4, 5};
Field[2] = MathEval; Field[2].F = Sprintf("Min(2, %g + 0.5 * F1)", a / 40);
Background Field = 2;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.ElementOrder = 2;

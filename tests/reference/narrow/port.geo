// Axisymmetric: x is the radius, y the axis, in mm. Written by referee.py --geo.
Point(1) = {0, 0, 0};
Point(2) = {2, 0, 0};
Point(3) = {2, 3, 0};
Point(4) = {0.25, 3, 0};
Point(5) = {0.25, 3.6, 0};
Point(6) = {1.2, 3.6, 0};
Point(7) = {1.2, 4.6, 0};
Point(8) = {0, 4.6, 0};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 5};
Line(5) = {5, 6};
Line(6) = {6, 7};
Line(7) = {7, 8};
Line(8) = {8, 1};
Curve Loop(1) = {1:8};
Plane Surface(1) = {1:1};

Physical Surface("air") = {1};
Physical Curve("source") = {1};
Physical Curve("wall") = {2, 3, 4, 5, 6};
Physical Curve("end") = {7};

// A third of the width in narrow parts, a tenth at re-entrant corners, growing with distance.
Field[1] = Box; Field[1].VIn = 0.0833; Field[1].VOut = 0.4; Field[1].Thickness = 3.2;
Field[1].XMin = 0; Field[1].XMax = 0.25; Field[1].YMin = 3; Field[1].YMax = 3.6;
Field[2] = Box; Field[2].VIn = 0.333; Field[2].VOut = 0.4; Field[2].Thickness = 3.2;
Field[2].XMin = 0; Field[2].XMax = 1.2; Field[2].YMin = 3.6; Field[2].YMax = 4.6;
Field[3] = Box; Field[3].VIn = 0.025; Field[3].VOut = 0.4; Field[3].Thickness = 3.2;
Field[3].XMin = 0.25; Field[3].XMax = 0.25; Field[3].YMin = 3.6; Field[3].YMax = 3.6;
Field[4] = Box; Field[4].VIn = 0.025; Field[4].VOut = 0.4; Field[4].Thickness = 3.2;
Field[4].XMin = 0.25; Field[4].XMax = 0.25; Field[4].YMin = 3; Field[4].YMax = 3;
Field[5] = Min; Field[5].FieldsList = {1:4};
Background Field = 5;

Mesh.MeshSizeMax = 0.4;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.ElementOrder = 2;

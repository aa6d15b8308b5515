// Axisymmetric: x is the radius, y the axis, in mm. Written by referee.py --geo.
Point(1) = {0, 0, 0};
Point(2) = {2, 0, 0};
Point(3) = {2, 3, 0};
Point(4) = {0.4, 3, 0};
Point(5) = {0.4, 43, 0};
Point(6) = {3, 43, 0};
Point(7) = {3, 43.4, 0};
Point(8) = {0, 43.4, 0};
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
Field[1] = Box; Field[1].VIn = 0.667; Field[1].VOut = 1; Field[1].Thickness = 8;
Field[1].XMin = 0; Field[1].XMax = 2; Field[1].YMin = 0; Field[1].YMax = 3;
Field[2] = Box; Field[2].VIn = 0.133; Field[2].VOut = 1; Field[2].Thickness = 8;
Field[2].XMin = 0; Field[2].XMax = 0.4; Field[2].YMin = 3; Field[2].YMax = 43;
Field[3] = Box; Field[3].VIn = 0.133; Field[3].VOut = 1; Field[3].Thickness = 8;
Field[3].XMin = 0; Field[3].XMax = 3; Field[3].YMin = 43; Field[3].YMax = 43.4;
Field[4] = Box; Field[4].VIn = 0.04; Field[4].VOut = 1; Field[4].Thickness = 8;
Field[4].XMin = 0.4; Field[4].XMax = 0.4; Field[4].YMin = 43; Field[4].YMax = 43;
Field[5] = Box; Field[5].VIn = 0.04; Field[5].VOut = 1; Field[5].Thickness = 8;
Field[5].XMin = 0.4; Field[5].XMax = 0.4; Field[5].YMin = 3; Field[5].YMax = 3;
Field[6] = Min; Field[6].FieldsList = {1:5};
Background Field = 6;

Mesh.MeshSizeMax = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.ElementOrder = 2;

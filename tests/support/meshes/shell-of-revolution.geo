// A cap, a cone or a disc in millimetres, as the face `sheet` of a little air under it; in the plane, or revolved through
// `angle` degrees with the faces `cuts`.
DefineConstant[shape = 0, angle = 0, size = 2];  // 0: a disc; 1: a cap; 2: a cone
r0 = shape == 2 ? 13 : 0; r1 = shape == 0 ? 5 : shape == 1 ? 37.5 : 55; rise = shape == 0 ? 0 : shape == 1 ? 12 : 25;
SetFactory("OpenCASCADE");
Point(1) = {r0, rise, 0}; Point(2) = {r1, 0, 0}; Point(3) = {r1, -r1 / 5, 0}; Point(4) = {r0, rise - r1 / 5, 0};
If (shape == 1)
  Point(5) = {0, rise - (r1^2 + rise^2) / (2 * rise), 0}; Circle(1) = {1, 5, 2};
Else
  Line(1) = {1, 2};
EndIf
Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
If (angle == 0)
  Physical Surface("air") = {1}; Physical Curve("sheet") = {1};
Else
  made[] = Extrude {{0, 1, 0}, {0, 0, 0}, angle * Pi / 180} {Surface{1};};
  Physical Volume("air") = {made[1]}; Physical Surface("sheet") = {made[2]}; Physical Surface("cuts") = {1, made[0]};
EndIf
Mesh.MeshSizeMax = size;
Mesh.ElementOrder = 2;

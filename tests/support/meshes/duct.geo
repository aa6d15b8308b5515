// A duct along z, whose walls are at x = 0 and x = gap. kind: 0 tetrahedra, 1 prisms, 2 hexahedra.
DefineConstant[gap = 2, width = 2, length = 20, across = 2, along = 10, kind = 0];
Point(1) = {0, 0, 0}; Point(2) = {gap, 0, 0}; Point(3) = {gap, width, 0}; Point(4) = {0, width, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1:4};
Plane Surface(1) = {1};
Transfinite Curve{1, 3} = across + 1;
Transfinite Curve{2, 4} = 2;
Transfinite Surface{1};
If (kind == 2)
  Recombine Surface{1};
EndIf
If (kind == 0)
  e[] = Extrude{0, 0, length}{Surface{1}; Layers{along};};
Else
  e[] = Extrude{0, 0, length}{Surface{1}; Layers{along}; Recombine;};
EndIf
Physical Volume("air") = {e[1]};
Physical Surface("inlet") = {1};
Physical Surface("outlet") = {e[0]};
Physical Surface("sides") = {e[2], e[4]};
Physical Surface("walls") = {e[3], e[5]};
Mesh.ElementOrder = 2;

// A round or square capillary along z, 0.1 wide and 1 long, in unstructured tetrahedra.
SetFactory("OpenCASCADE");
DefineConstant[round = 1, size = 0.04];
If (round)
  Cylinder(1) = {0, 0, 0, 0, 0, 1, 0.05};
Else
  Box(1) = {-0.05, -0.05, 0, 0.1, 0.1, 1};
EndIf
Physical Volume("air") = {1};
Physical Surface("inlet") = Surface In BoundingBox{-1, -1, -0.01, 1, 1, 0.01};
Physical Surface("outlet") = Surface In BoundingBox{-1, -1, 0.99, 1, 1, 1.01};
Mesh.MeshSizeMin = size;
Mesh.MeshSizeMax = size;
Mesh.ElementOrder = 2;

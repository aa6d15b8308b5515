// A quarter of a round pipe along z.
SetFactory("OpenCASCADE");
DefineConstant[radius = 3, length = 20, size = 1.5];
Cylinder(1) = {0, 0, 0, 0, 0, length, radius, Pi / 2};
Physical Volume("air") = {1};
Physical Surface("outlet") = {2};
Physical Surface("inlet") = {3};
Physical Surface("cuts") = {4, 5};
Mesh.MeshSizeMax = size;
Mesh.ElementOrder = 2;

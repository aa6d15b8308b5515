// A slice of 30 degrees of a half-inch condenser microphone, in millimetres. The membrane lies at z = gap, and the
// backplate, which has six holes and a slit round it, at z = 0. The sizes are simplified from the literature on the B&K 4134.
SetFactory("OpenCASCADE");
DefineConstant[gap = 0.0208, size = 0.35];
membrane = 4.45; plate = 3.61; depth = 0.843; slice = Pi / 6; hair = 1e-3;
Cylinder(1) = {0, 0, -depth - 1.7, 0, 0, depth + 1.7 + gap, membrane, slice};
Cylinder(2) = {0, 0, -depth, 0, 0, depth, plate};
Cylinder(3) = {2.03, 0, -depth, 0, 0, depth, 0.508};
BooleanDifference(4) = {Volume{2}; Delete;}{Volume{3}; Delete;};
BooleanDifference(5) = {Volume{1}; Delete;}{Volume{4}; Delete;};
Physical Volume("air") = {5};
Physical Surface("foil") = Surface In BoundingBox{-5, -5, gap - hair, 5, 5, gap + hair};
Physical Surface("backplate") = Surface In BoundingBox{-5, -5, -hair, 5, 5, hair};
cuts[] = {};
faces[] = Abs(Boundary{Volume{5};});
For i In {0:#faces[] - 1}
  centre[] = CenterOfMass Surface{faces[i]};
  If (Fabs(centre[1]) < hair || Fabs(centre[0] * Sin(slice) - centre[1] * Cos(slice)) < hair)
    cuts[] += faces[i];
  EndIf
EndFor
Physical Surface("cuts") = {cuts[]};
Mesh.MeshSizeMax = size;
Mesh.MeshSizeFromCurvature = 16;
Mesh.ElementOrder = 2;

// A quarter of the air between a ball of 10 mm radius and a sphere of 14 mm, cut along x = 0 and y = 0.
SetFactory("OpenCASCADE");
Sphere(1) = {0, 0, 0, 14, -Pi / 2, Pi / 2, Pi / 2};
Sphere(2) = {0, 0, 0, 10};
BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};
ball() = Surface In BoundingBox{-11, -11, -11, 11, 11, 11};
cuts() = Surface In BoundingBox{-0.1, -15, -15, 0.1, 15, 15};
cuts() += Surface In BoundingBox{-15, -0.1, -15, 15, 0.1, 15};
sky() = Surface{:}; sky() -= {ball(), cuts()};
Physical Volume("air") = {3};
Physical Surface("ball") = ball();
Physical Surface("sky") = sky();
Mesh.MeshSizeMax = 3.5;
Mesh.ElementOrder = 2;

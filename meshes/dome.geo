// A dome and its half-roll surround in an endless baffle, axisymmetric, in millimetres. The coil is where they meet.
DefineConstant[coil = 12.5, height = 3.5, roll = 2.4, sky = 24, size = 2.4];
sphere = (coil^2 + height^2) / (2 * height);

Point(1) = {0, height, 0, size / 2}; Point(2) = {coil, 0, 0, size / 8}; Point(3) = {coil + roll / 2, 0.35 * roll, 0, size / 6};
Point(4) = {coil + roll, 0, 0, size / 6}; Point(5) = {sky, 0, 0, size}; Point(6) = {0, sky, 0, size};
Point(7) = {0, height - sphere, 0}; Point(8) = {coil + roll / 2, (0.35 - (0.25 + 0.35^2) / 0.7) * roll, 0}; Point(9) = {0, 0, 0};
Circle(1) = {1, 7, 2}; Circle(2) = {2, 8, 3}; Circle(3) = {3, 8, 4}; Line(4) = {4, 5}; Circle(5) = {5, 9, 6}; Line(6) = {6, 1};
Curve Loop(1) = {1:6}; Plane Surface(1) = {1};

Physical Surface("air") = {1};
Physical Curve("dome") = {1};
Physical Curve("surround") = {2, 3};
Physical Curve("sky") = {5};
Mesh.ElementOrder = 2;

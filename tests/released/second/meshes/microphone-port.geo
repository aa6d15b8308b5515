// A MEMS microphone behind a product's cover, axisymmetric, in millimetres: a hole in the cover, a gasket's cavity, a hole
// in the circuit board, the package's port and the front chamber. The curve "membrane" parts that from the back volume.
DefineConstant[cover = 0.4, port = 0.125];  // the radii of the first hole and of the last

r[] = {2, 2, cover, cover, 0.9, 0.9, 0.3, 0.3, port, port, 0.4,  0.4, 1.2, 1.2};
z[] = {0, 2, 2,     3,     3,   3.4, 3.4, 4.2, 4.2,  4.45, 4.45, 4.85, 4.9, 5.6};
n = #r[];
Point(1) = {0, 0, 0};
For i In {0:n - 1}
  Point(i + 2) = {r[i], z[i], 0};
EndFor
Point(n + 2) = {0, z[n - 1], 0}; Point(n + 3) = {0, z[11], 0};
For i In {1:n + 3}
  Line(i) = {i, i % (n + 3) + 1};
EndFor
Line(30) = {13, n + 3};
Curve Loop(1) = {1:12, 30, n + 3}; Plane Surface(1) = {1};
Curve Loop(2) = {13:n + 2, -30}; Plane Surface(2) = {2};
Physical Surface("air") = {1, 2};
Physical Curve("sound") = {1};
Physical Curve("around") = {2};
Physical Curve("membrane") = {30};

// The cells shrink towards the holes' rims.
Field[1] = Distance; Field[1].PointsList = {4, 5, 8, 10, 11};
Field[2] = MathEval; Field[2].F = Sprintf("%g + 0.6 * F1", port / 5);
Background Field = 2;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.ElementOrder = 2;

// An axisymmetric duct, 3 mm in radius, with a line across its middle.
For k In {0:2}
  Point(2 * k + 1) = {0, 15 * k, 0, 2}; Point(2 * k + 2) = {3, 15 * k, 0, 2};
  Line(k + 1) = {2 * k + 1, 2 * k + 2};
EndFor
For k In {1:2}
  Line(10 + k) = {2 * k, 2 * k + 2}; Line(20 + k) = {2 * k - 1, 2 * k + 1};
  Curve Loop(k) = {k, 10 + k, -(k + 1), -(20 + k)};
  Plane Surface(k) = {k};
EndFor
Physical Surface("air") = {1, 2};
Physical Curve("inlet") = {1};
Physical Curve("middle") = {2};
Physical Curve("outlet") = {3};
Physical Curve("first") = {11};
Physical Curve("second") = {12};
Mesh.ElementOrder = 2;

// Axisymmetric, in mm: two round ducts in line, with a line across the narrower where they meet.
DefineConstant[first = 3, second = 3, before = 15, after = 15, size = 2, fine = size];
Point(1) = {0, 0, 0, size}; Point(2) = {first, 0, 0, size};
Point(3) = {0, before, 0, size}; Point(4) = {first, before, 0, fine};
Point(5) = {0, before + after, 0, size}; Point(6) = {second, before + after, 0, size};
Line(1) = {1, 2}; Line(2) = {2, 4}; Line(3) = {4, 3}; Line(4) = {3, 1}; Line(5) = {6, 5}; Line(6) = {5, 3};
If (second > first)
  Point(7) = {second, before, 0, size};
  Line(7) = {4, 7}; Line(8) = {7, 6};
  side[] = {7, 8};
Else
  Line(7) = {4, 6};
  side[] = {7};
EndIf
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
Curve Loop(2) = {-3, side[], 5, 6}; Plane Surface(2) = {2};
Physical Surface("front") = {1};
Physical Surface("back") = {2};
Physical Curve("inlet") = {1};
Physical Curve("middle") = {3};
Physical Curve("outlet") = {5};
Mesh.ElementOrder = 2;

// A MEMS microphone, axisymmetric, in micrometres. Sound comes along a duct, and through the port and the die's cavity to the membrane at
// y = 0. Behind that lie the gap, a backplate whose holes are drawn as ring slits, and the package's back chamber.
DefineConstant[radius = 400, gap = 3, plate = 3, slit = 5, slits = 7];
die = 400; port = 150; board = 250; duct = 3000; package = 900; lid = 700; pitch = radius / (slits + 0.5);

r[] = {0, radius, radius, port, port,         duct,         duct,               0};
z[] = {0, 0,      -die,   -die, -die - board, -die - board, -die - board - 800, -die - board - 800};
h[] = {3, 3,      90,     30,   30,           700,          700,                300};
For i In {0:7}
  Point(i < 2 ? i + 1 : 20 + i) = {r[i], z[i], 0, h[i]};
EndFor
Line(1) = {1, 2}; Line(22) = {2, 22}; Line(28) = {27, 1};
For i In {23:27}
  Line(i) = {i - 1, i};
EndFor
Curve Loop(1) = {1, 22:28}; Plane Surface(1) = {1};

// The backplate's rings, from the one on the axis to the one that meets the rim.
backplate[] = {}; rings[] = {};
For k In {0:slits}
  inner = k == 0 ? 0 : (k - 0.25) * pitch + slit / 2; outer = k == slits ? radius : (k + 0.75) * pitch - slit / 2; n = 100 + 10 * k;
  Point(n) = {inner, gap, 0, k == 0 ? 2.5 : 1.2}; Point(n + 1) = {outer, gap, 0, k == slits ? 2.5 : 1.2};
  Point(n + 2) = {outer, gap + plate, 0, k == slits ? 20 : 1.5}; Point(n + 3) = {inner, gap + plate, 0, k == 0 ? 15 : 1.5};
  Point(n + 4) = {(inner + outer) / 2, gap, 0, 2.5};
  Line(n) = {n, n + 4}; Line(n + 4) = {n + 4, n + 1}; Line(n + 2) = {n + 2, n + 3};
  backplate[] += {n, n + 4};
  If (k > 0)
    Line(n + 3) = {n + 3, n};
  EndIf
  If (k < slits)
    Line(n + 1) = {n + 1, n + 2};
  EndIf
  If (k > 0 && k < slits)
    Curve Loop(n) = {n, n + 4, n + 1, n + 2, n + 3}; rings[] += n;
  EndIf
EndFor
last = 100 + 10 * slits;
Point(7) = {package, gap + plate, 0, 200}; Point(8) = {package, lid, 0, 250}; Point(9) = {0, lid, 0, 250};
Line(7) = {2, last + 1}; Line(8) = {last + 2, 7}; Line(9) = {7, 8}; Line(10) = {8, 9}; Line(11) = {9, 103}; Line(12) = {100, 1};
Curve Loop(2) = {1, 7, -last - 4, -last, -last - 3, -last - 2, 8:11, -102, -101, -104, -100, 12};
Plane Surface(2) = {2, rings[]};

Physical Surface("air") = {1, 2};
Physical Curve("membrane") = {1};
Physical Curve("backplate") = {backplate[]};
Physical Curve("duct") = {27};
Mesh.ElementOrder = 2;

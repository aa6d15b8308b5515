// A round vented box of 20 litres in open air, axisymmetric, in millimetres. The cone lies in its front, at y = 0, and the
// port opens at its back.
DefineConstant[radius = 140, depth = 330, cone = 65, port = 25, length = 140];
wall = 12; middle = -depth / 2; sky = 1.25 * Hypot(radius + wall, wall - middle);

// The box's outline: from the cone's rim round the outside, through the port, and round the inside.
r[] = {cone, radius + wall, radius + wall, port,          port,                  port + 4,              port + 4, radius, radius, cone};
z[] = {0,    0,             -depth - wall, -depth - wall, length - depth - wall, length - depth - wall, -depth,   -depth, -wall,  -wall};
h[] = {12,   25,            25,            5,             4,                     4,                     25,       40,     40,     12};
For i In {0:9}
  Point(i + 1) = {r[i], z[i], 0, h[i]};
EndFor
For i In {1:10}
  Line(i) = {i, i % 10 + 1};
EndFor
Point(11) = {0, 0, 0, 30}; Point(12) = {0, z[4], 0, 15}; Point(13) = {0, middle, 0};
Point(14) = {0, middle + sky, 0, 50}; Point(15) = {sky, middle, 0, 50}; Point(16) = {0, middle - sky, 0, 50};
Line(11) = {1, 11}; Line(12) = {11, 12}; Line(13) = {12, 5};
Line(14) = {11, 14}; Circle(15) = {14, 13, 15}; Circle(16) = {15, 13, 16}; Line(17) = {16, 12};
Curve Loop(1) = {5:13}; Plane Surface(1) = {1};
Curve Loop(2) = {11, 14:17, 13, -4, -3, -2, -1}; Plane Surface(2) = {2};
Physical Surface("inside") = {1};
Physical Surface("air") = {2};
Physical Curve("woofer") = {11};
Physical Curve("sky") = {15, 16};
Mesh.ElementOrder = 2;

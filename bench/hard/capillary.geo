// A tube 0.5 mm wide and 1 m long.
Mesh.ElementOrder=2;
Point(1)={0,0,0};
Point(2)={0.25,0,0};
Point(3)={0.25,1000,0};
Point(4)={0,1000,0};
Line(1)={1,2};
Line(2)={2,3};
Line(3)={3,4};
Line(4)={4,1};
Curve Loop(1)={1,2,3,4};Plane Surface(1)={1};Physical Surface("v0")={1};
Physical Curve("a")={1};
Physical Curve("b")={3};

// A quarter of an elliptical waveguide of 150 x 110 mm, 30 mm deep, under a dome of open air.
SetFactory("OpenCASCADE");
For i In {0:6}
 u=i/6; z=-30*(1-u)^1.6;
 Ellipse(i+1)={0,0,z,13.01+62*u,13+42*u}; Wire(i+1)={i+1};
EndFor
ThruSections(1)={1:7};
Sphere(2)={0,0,0,82,0,Pi/2};
BooleanUnion(3)={Volume{1};Delete;}{Volume{2};Delete;};
Box(4)={0,0,-50,100,100,150};
BooleanIntersection(5)={Volume{3};Delete;}{Volume{4};Delete;};

// Nine holes of 0.1 mm in a foil of 0.02 mm, between two chambers.
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 3, 3, 1};
Box(2) = {0, 0, 1.02, 3, 3, 1};
For k In {0:8}
  Cylinder(3 + k) = {0.5 + k % 3, 0.5 + Floor(k / 3), 1, 0, 0, 0.02, 0.05};
EndFor

// Two materials, with a tagged interface and two tagged sides.
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 2, 1};
Disk(2) = {0.8, 0.5, 0, 0.3};
BooleanFragments{Surface{1, 2}; Delete;}{}
Physical Surface("inclusion", 1) = {2};
Physical Surface("matrix", 2) = {3};
Physical Curve("interface", 3) = Boundary{Surface{2};};
Physical Curve("left", 4) = Curve In BoundingBox{-0.1, -0.1, -0.1, 0.1, 1.1, 0.1};
Physical Curve("bottom", 5) = Curve In BoundingBox{-0.1, -0.1, -0.1, 2.1, 0.1, 0.1};
Physical Point("corner", 6) = Point In BoundingBox{-0.1, -0.1, -0.1, 0.1, 0.1, 0.1};
Mesh.MeshSizeMax = 0.06;
Mesh.Algorithm = 5;
Mesh.Smoothing = 0;

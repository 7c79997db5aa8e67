// A plate with a slot and three holes, meshed finer where it curves.
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 2, 1.2, 0.2};
Rectangle(2) = {0.9, 0.72, 0, 0.8, 0.2, 0.06};
Disk(3) = {0.45, 0.6, 0, 0.24};
Disk(4) = {1.1, 0.33, 0, 0.1};
Disk(5) = {1.6, 0.33, 0, 0.1};
BooleanDifference(6) = {Surface{1}; Delete;}{Surface{2:5}; Delete;};
Physical Surface("plate") = {6};
Physical Curve("walls") = {Curve{:}};
Mesh.MeshSizeMax = 0.09;
Mesh.MeshSizeFromCurvature = 18;
Mesh.Algorithm = 5;

// A plate with a hole, in one region.
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 2, 1};
Disk(2) = {0.7, 0.5, 0, 0.25};
BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};
Physical Surface("plate") = {3};
Mesh.MeshSizeMax = 0.07;
Mesh.Algorithm = 5;
Mesh.Smoothing = 0;

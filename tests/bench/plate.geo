// A disk with two holes: a million triangles at scale 1.
DefineConstant[scale = 1];
SetFactory("OpenCASCADE");
Disk(1) = {0, 0, 0, 1};
Disk(2) = {-0.4, 0, 0, 0.2};
Disk(3) = {0.4, 0, 0, 0.2};
BooleanDifference(4) = {Surface{1}; Delete;}{Surface{2, 3}; Delete;};
Physical Surface("plate") = {4};
Physical Curve("walls") = {Curve{:}};
Mesh.MeshSizeFromCurvature = 44;
Mesh.Algorithm = 5;
Mesh.MeshSizeMax = 0.0027 / Sqrt(scale);

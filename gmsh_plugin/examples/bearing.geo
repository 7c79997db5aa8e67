// A plain bearing: a thick ring.
SetFactory("OpenCASCADE");
Cylinder(1) = {0, 0, 0, 0, 0, 0.7, 1};
Cylinder(2) = {0, 0, 0, 0, 0, 0.7, 0.4};
BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};
Physical Volume("bearing") = {3};
Physical Surface("skin") = {Surface{:}};
Mesh.MeshSizeMax = 0.14;

// A coarse block of second order around a bore, whose wall bulges into the cells.
SetFactory("OpenCASCADE");
Box(1) = {-1, -1, -1, 2, 2, 2};
Cylinder(2) = {0, 0, -2, 0, 0, 4, 0.35};
BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};
Physical Volume("block") = {3};
Mesh.MeshSizeMax = 0.35;
Mesh.ElementOrder = 2;

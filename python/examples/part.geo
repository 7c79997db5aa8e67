// A block with a bore, written as a STEP file: gmsh part.geo -0 -o part.step
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 2, 1.5, 1};
Cylinder(2) = {1, 0.75, -1, 0, 0, 3, 0.35};
BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};

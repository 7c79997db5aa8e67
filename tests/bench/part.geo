// A bearing block at Gmsh's default size: a foot with two bolt holes, and a bored upright.
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 100, 40, 12};
Box(2) = {25, 0, 12, 50, 40, 45};
Cylinder(3) = {50, -1, 34, 0, 42, 0, 13};
Cylinder(4) = {12, 20, -1, 0, 0, 14, 5};
Cylinder(5) = {88, 20, -1, 0, 0, 14, 5};
BooleanUnion(6) = {Volume{1}; Delete;}{Volume{2}; Delete;};
BooleanDifference(7) = {Volume{6}; Delete;}{Volume{3:5}; Delete;};

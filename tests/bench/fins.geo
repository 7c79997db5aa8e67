// A heat sink at Gmsh's default size, whose fins are far thinner than its cells are long.
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 6, 4, 0.5};
For i In {0:9}
  Box(2 + i) = {0.25 + 0.6 * i, 0, 0.5, 0.07, 4, 1.5};
EndFor
BooleanUnion{Volume{1}; Delete;}{Volume{2:11}; Delete;}

// A confined aquifer, 1000 m by 600 m. A fault parts sand from silt, and a well pumps the sand.
Point(1) = {0, 0, 0};      Point(2) = {500, 0, 0};    Point(3) = {1000, 0, 0};
Point(4) = {1000, 600, 0}; Point(5) = {700, 600, 0};  Point(6) = {0, 600, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 5}; Line(5) = {5, 6};
Line(6) = {6, 1}; Line(7) = {2, 5};
Curve Loop(1) = {1, 7, 5, 6};  Plane Surface(1) = {1};
Curve Loop(2) = {2, 3, 4, -7}; Plane Surface(2) = {2};
Point(7) = {350, 300, 0, 15};  Point{7} In Surface{1};
Mesh.MeshSizeMax = 40;

Physical Surface("sand") = {1};
Physical Surface("silt") = {2};
Physical Curve("rim") = {1:6};
Physical Curve("fault") = {7};
Physical Point("well") = {7};

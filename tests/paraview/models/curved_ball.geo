// Unit ball of second order.
SetFactory("OpenCASCADE");
Sphere(1) = {0, 0, 0, 1};
Physical Volume("ball") = {1};
Mesh.MeshSizeMax = 0.3;
Mesh.ElementOrder = 2;

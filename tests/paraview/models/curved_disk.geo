// Unit disk of second order.
SetFactory("OpenCASCADE");
Disk(1) = {0, 0, 0, 1};
Physical Surface("disk") = {1};
Mesh.MeshSizeMax = 0.15;
Mesh.Algorithm = 5;
Mesh.Smoothing = 0;
Mesh.ElementOrder = 2;

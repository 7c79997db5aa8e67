// The unit square in five layers, numbered from the bottom.
SetFactory("OpenCASCADE");
For layer In {1:5}
  Rectangle(layer) = {0, (layer - 1) / 5, 0, 1, 1 / 5};
EndFor
Coherence;
For layer In {1:5}
  Physical Surface(layer) = {layer};
EndFor
Mesh.MeshSizeMax = 0.07;
Mesh.Algorithm = 5;
Mesh.Smoothing = 0;

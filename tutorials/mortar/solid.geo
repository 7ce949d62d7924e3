// A block with a cavity: gmsh -3 solid.geo
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 0.5, 1, 1};
Sphere(2) = {0.25, 0.5, 0.5, 0.17};
BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};

Physical Volume(1) = {3};
Physical Surface(1) = Surface In BoundingBox{-0.1, -0.1, 0.9, 0.6, 1.1, 1.1};

Mesh.MeshSizeMin = 0.12;
Mesh.MeshSizeMax = 0.2;
Mesh.MeshSizeFromCurvature = 8;

// The square [0, 4]^2 less a quarter of the unit disc, in curved triangles.
// Make the mesh with: gmsh -2 notch.geo
Point(1) = {0, 0, 0};
Point(2) = {1, 0, 0, 0.3};
Point(3) = {4, 0, 0, 1};
Point(4) = {4, 4, 0, 1};
Point(5) = {0, 4, 0, 1};
Point(6) = {0, 1, 0, 0.1};
Line(1) = {2, 3};
Line(2) = {3, 4};
Line(3) = {4, 5};
Line(4) = {5, 6};
Circle(5) = {6, 1, 2};
Curve Loop(1) = {1:5};
Plane Surface(1) = {1};

// The line of symmetry. All other sides get the boundary id 0.
Physical Curve(1) = {4};
Physical Surface(1) = {1};
Mesh.ElementOrder = 2;

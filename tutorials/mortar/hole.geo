// The left half of the unit square, with an elliptic hole.
// gmsh -2 -format msh22 hole.geo makes hole.msh.
h = 1/16;

Point(1) = {0, 0, 0, h};
Point(2) = {0.5, 0, 0, h};
Point(3) = {0.5, 1, 0, h};
Point(4) = {0, 1, 0, h};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 1};

Point(5) = {0.25, 0.5, 0, h};
Point(6) = {0.375, 0.5, 0, h};
Point(7) = {0.25, 0.75, 0, h};
Point(8) = {0.125, 0.5, 0, h};
Point(9) = {0.25, 0.25, 0, h};
Ellipse(5) = {6, 5, 7, 7};
Ellipse(6) = {7, 5, 7, 8};
Ellipse(7) = {8, 5, 7, 9};
Ellipse(8) = {9, 5, 7, 6};

Curve Loop(1) = {1:4};
Curve Loop(2) = {5:8};
Plane Surface(1) = {1, 2};

Physical Curve("outside", 1) = {1:4};
Physical Curve("hole", 2) = {5:8};
Physical Surface("plate", 1) = {1};

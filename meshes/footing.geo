// Half of a strip load, 2 m wide, on a block of soil.
// Mesh it with: gmsh -2 -format msh22 footing.geo
Point(1) = {0, -4, 0, 1.2};
Point(2) = {8, -4, 0, 1.2};
Point(3) = {8, 0, 0, 1.2};
Point(4) = {1, 0, 0, 0.15};
Point(5) = {0, 0, 0, 0.4};

For k In {1:5}
  Line(k) = {k, k % 5 + 1};
EndFor
Curve Loop(1) = {1:5};
Plane Surface(1) = {1};

Physical Surface("soil") = {1};
Physical Curve("far field") = {1, 2};
Physical Curve("footing") = {4};
Physical Curve("centre line") = {5};

// Half of a road embankment, 4 m high, on 14 m of clay. Lengths are in metres.
// Mesh it with: gmsh -2 embankment.geo
size = 3;  // Any size will do: geolimit remeshes.

Point(1) = {0, -14, 0, size};
Point(2) = {40, -14, 0, size};
Point(3) = {40, 0, 0, size};
Point(4) = {16, 0, 0, size};  // toe
Point(5) = {8, 4, 0, size};   // crest
Point(6) = {7, 4, 0, size};   // edge of the road
Point(7) = {0, 4, 0, size};
Point(8) = {0, 0, 0, size};

For k In {1:7}
  Line(k) = {k, k + 1};
EndFor
Line(8) = {8, 1};
Line(9) = {4, 8};

Curve Loop(1) = {1, 2, 3, 9, 8};
Plane Surface(1) = {1};
Curve Loop(2) = {4, 5, 6, 7, -9};
Plane Surface(2) = {2};

// The problem file uses these names.
Physical Surface("clay") = {1};
Physical Surface("fill") = {2};
Physical Curve("centre line") = {7, 8};
Physical Curve("far field") = {1, 2};
Physical Curve("road") = {6};

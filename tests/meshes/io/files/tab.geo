// The source of the tab_* files, which Gmsh 4.15 wrote: a square of quadrilaterals beside one of
// triangles. Curve 6 and surface 1 are in two groups each, and some curves are in none.
Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {2, 0, 0};
Point(4) = {2, 1, 0}; Point(5) = {1, 1, 0}; Point(6) = {0, 1, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 5};
Line(5) = {5, 6}; Line(6) = {6, 1}; Line(7) = {2, 5};
Curve Loop(1) = {1, 7, 5, 6}; Plane Surface(1) = {1};
Curve Loop(2) = {2, 3, 4, -7}; Plane Surface(2) = {2};
Transfinite Curve{:} = 3; Transfinite Surface{:}; Recombine Surface{1};
Physical Point("corner") = {4};
Physical Curve("left edge") = {6};
Physical Curve("held") = {-6, 1};
Physical Curve(9) = {3};
Physical Surface("whole") = {1, 2};
Physical Surface("square") = {1};

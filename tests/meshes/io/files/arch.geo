// The source of the arch_* files, which Gmsh 4.15 wrote with Mesh.ElementOrder and
// Mesh.SecondOrderIncomplete: a quadrilateral and two triangles on a cylinder of radius 1.
SetFactory("OpenCASCADE");
Circle(1) = {0, 0, 0, 1, 0, 0.6};
Extrude {0, 0, 0.5} { Curve{1}; }
Extrude {0, 0, 0.5} { Curve{4}; }
Transfinite Curve{:} = 2; Transfinite Surface{:}; Recombine Surface{1};
Physical Curve("bottom") = {1};
Physical Surface("lower") = {1};
Physical Surface("upper") = {2};

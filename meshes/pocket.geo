// A pocket with a thin floor and one rib, in millimetres. The floor's underside is at z = 0.
//
//     gmsh -3 -order 2 -format msh41 pocket.geo
SetFactory("OpenCASCADE");

length = 130; width = 90; height = 14;
floor = 1.5; wall = 5; corner = 8;
rib = 2; rib_height = 8; rib_x = 30;

Box(1) = {-length/2, -width/2, 0, length, width, height};
Rectangle(20) = {wall - length/2, wall - width/2, floor, length - 2*wall, width - 2*wall, corner};
cavity[] = Extrude {0, 0, height} { Surface{20}; };
Box(10) = {rib_x - rib/2, -width/2, 0, rib, width, rib_height};
BooleanDifference(11) = { Volume{cavity[1]}; Delete; }{ Volume{10}; Delete; };
BooleanDifference(12) = { Volume{1}; Delete; }{ Volume{11}; Delete; };

Physical Volume("pocket") = {12};
// The jaws of a vice hold the two long sides.
e = 0.01;
Physical Surface("jaws") = {
  Surface In BoundingBox {-length, -width/2 - e, -e, length, -width/2 + e, height + e},
  Surface In BoundingBox {-length, width/2 - e, -e, length, width/2 + e, height + e}};

Mesh.MeshSizeMax = 5;

// The mid-surface of an L-shaped bracket, in millimetres. lenz has Gmsh mesh it.
height = 40; reach = 70; width = 40;

Point(1) = {0, -width/2, 0};
Point(2) = {0, width/2, 0};
Line(1) = {1, 2};
leg[] = Extrude {0, 0, height} { Curve{1}; };
arm[] = Extrude {reach, 0, 0} { Curve{leg[0]}; };

Physical Surface("bracket") = {leg[1], arm[1]};
Physical Curve("foot") = {1};
Mesh.MeshSizeMax = 8;

// The mid-surface of a cambered, twisted blade, in millimetres. It stands on z = 0, and the chord
// of its tip lies along x, with the hollow side towards -y.
//
//     gmsh -2 -format msh41 blade.geo
radius = 50;
half_angle = 24 * Pi/180;
twist = 20 * Pi/180;
heights[] = {0, 30, 54, 72, 80}; // the last span is not twisted
rows[] = {8, 6, 5, 2};

Point(1) = {0, -radius, 0};
places[] = {-1, -0.6, 0.6, 1};
For k In {0:3}
  angle = half_angle * places[k];
  Point(2 + k) = {radius * Sin(angle), radius * (Cos(angle) - 1), 0};
EndFor
Rotate {{0, 0, 1}, {0, 0, 0}, -twist} { Point{1:5}; }

For k In {0:2}
  Circle(1 + k) = {2 + k, 1, 3 + k};
EndFor
Transfinite Curve {1, 3} = 3;
Transfinite Curve {2} = 8;

edges[] = {1, 2, 3};
For span In {0:3}
  rise = heights[span + 1] - heights[span];
  For k In {0:2}
    If (span < 3)
      made[] = Extrude {{0, 0, rise}, {0, 0, 1}, {0, 0, 0}, twist * rise / heights[3]} {
        Curve{edges[k]}; Layers{rows[span]}; Recombine; };
    Else
      made[] = Extrude {0, 0, rise} { Curve{edges[k]}; Layers{rows[span]}; Recombine; };
    EndIf
    edges[k] = made[0];
    faces[3*span + k] = made[1];
  EndFor
EndFor

Physical Curve("foot") = {1, 2, 3};
Physical Surface("root") = {faces[{0:2}]};
Physical Surface("middle") = {faces[{3:5}]};
Physical Surface("tip") = {faces[{6:11}]};
Physical Surface("patch") = {faces[7]};

// The twisted faces are known to Gmsh by their nodes alone, so it must not add any.
Mesh.SecondOrderLinear = 1;

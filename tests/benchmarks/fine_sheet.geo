// 250 by 170 quadrilaterals, which give a shell a million unknowns.
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 250, 170};
Transfinite Curve{1, 3} = 251;
Transfinite Curve{2, 4} = 171;
Transfinite Surface{1};
Recombine Surface{1};

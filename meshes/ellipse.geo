// An elliptical obstacle in a round cloak, with the three regions tagged.
// ellipse.msh comes from: gmsh -2 -order 2 ellipse.geo
SetFactory("OpenCASCADE");

Rectangle(1) = {-4, -4, 0, 8, 8};
Rectangle(2) = {-3, -3, 0, 6, 6};
Disk(3) = {0, 0, 0, 2};
Disk(4) = {0, 0, 0, 1, 0.5};

BooleanDifference(11) = { Surface{1}; Delete; }{ Surface{2}; };
BooleanDifference(12) = { Surface{2}; Delete; }{ Surface{3}; };
BooleanDifference(13) = { Surface{3}; Delete; }{ Surface{4}; Delete; };
// The regions must share the nodes between them.
Coherence;

Physical Surface("cloak", 1) = {13};
Physical Surface("host", 2) = {12};
Physical Surface("pml", 3) = {11};

// Cloak splits each triangle into three cells, which halves these sizes.
Mesh.MeshSizeMax = 0.55;
Mesh.MeshSizeFromCurvature = 20;

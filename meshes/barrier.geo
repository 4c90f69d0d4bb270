// A wall on the ground, 1.5 m high and 0.1 m thick, with room for parts around its top.
// The source and the receivers lie outside this mesh.
// barrier.msh comes from: gmsh -2 barrier.geo
SetFactory("OpenCASCADE");

Rectangle(1) = {-1, 0, 0, 2, 2.5};
Rectangle(2) = {-0.65, 0, 0, 1.3, 2.15};
Rectangle(3) = {-0.4, 1.3, 0, 0.8, 0.6};
Rectangle(4) = {-0.05, 0, 0, 0.1, 1.5};

BooleanDifference(11) = { Surface{1}; Delete; }{ Surface{2}; };
BooleanDifference(12) = { Surface{2}; Delete; }{ Surface{3, 4}; };
BooleanDifference(13) = { Surface{3}; Delete; }{ Surface{4}; Delete; };
// The regions must share the nodes between them.
Coherence;

Physical Surface("cloak", 1) = {13};
Physical Surface("host", 2) = {12};
Physical Surface("pml", 3) = {11};

Mesh.MeshSizeMax = 0.2;

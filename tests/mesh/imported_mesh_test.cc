#include <cloak/base/text.h>
#include <support/block_mesh.h>
#include <support/fixture.h>
#include <support/gmsh.h>
#include <support/input.h>

#include <gtest/gtest.h>

namespace cloak::test
{
  namespace
  {
    struct Imported
    {
      explicit Imported(const std::string &file, const Words &settings = {})
      {
        const Scratch directory;
        const Parameters parameters = parameters_from(
          Words{"Geometry/Shape=mesh", "Geometry/Mesh file=" + directory.write("m.msh", file)} +
          settings);
        const auto geometry = make_geometry(
          parameters.geometry, {parameters.discretization, parameters.shortest_wavelength()});
        mesh = geometry->make_mesh();
        for (const std::string &line : geometry->findings().notes)
          notes += line + '\n';
        for (const std::string &line : geometry->findings().warnings)
          warnings += line + '\n';
      }

      CoarseMesh mesh;
      std::string notes;
      std::string warnings;
    };

    void expect_refused(const std::string &file, const Words &words, const Words &settings = {})
    {
      expect_input_error([&] { return Imported(file, settings); }, words);
    }

    bool has(const std::string &lines, const std::string &words)
    {
      return lines.find(words) != std::string::npos;
    }

    const Box left{{-2.5, -2.5}, {1.25, 2.5}};
    const Box right{{1.25, -2.5}, {2.5, 2.5}};
  } // namespace

  TEST(MeshChecks, SeamsHangingNodesAndOverlapsAreRefusedWithTheirPlace)
  {
    const auto rings = BlockMesh::rings();
    expect_refused(BlockMesh().fill(left, 0.25, rings).fill(right, 0.25, rings, 2).text(),
                   {"(1.25, ", "doubled", "Coherence"});
    expect_refused(BlockMesh().fill(left, 0.25, rings).fill(right, 0.125, rings).text(),
                   {"(1.25, ", "hanging nodes"});
    expect_refused(square_mesh().crack(1, -1, 1).text(), {"(1, ", "doubled"});
    expect_refused(square_mesh().fill({{1.3, 0.1}, {1.9, 0.7}}, 0.3, rings, 2).text(),
                   {"overlap at"});
    expect_refused(square_mesh().fill({{0.5, -0.5}, {1, 0}}, 0.5, rings).text(), {"overlap at"});
  }

  TEST(MeshChecks, SoAreCurvedSeamsAndThoseInThreeDimensions)
  {
    for (const char *size : {"0.2", "0.13"})
      expect_refused(from_gmsh(text("Rectangle(1) = {-2, -2, 0, 4, 4}; Disk(2) = {0, 0, 0, 1};\n"
                                    "BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; "
                                    "Delete;};\n Disk(4) = {0, 0, 0, 1};\n"
                                    "Mesh.MeshSizeMax = 0.2; MeshSize{PointsOf{Surface{4};}} = ",
                                    size, ";\n"),
                               {"-2"}),
                     {"BooleanFragments"}, {"Geometry/Cloak regions=4"});
    expect_refused(from_gmsh("Box(1) = {-2, -2, -2, 4, 4, 4}; Box(2) = {-1, -1, -1, 2, 2, 2};\n"
                             "BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};\n "
                             "Box(4) = {-1, -1, -1, 2, 2, 2}; Mesh.MeshSizeMin = 1;\n",
                             {"-3"}),
                   {"not joined"}, {"Dimension=3", "Geometry/Cloak regions=4"});
  }

  TEST(MeshChecks, ASlitWithinOneRegionIsAThinWall)
  {
    EXPECT_TRUE(has(Imported(square_mesh().crack(0.75, -0.5, 0.5).text()).warnings, "thin wall"));
    const Imported named(
      square_mesh().line({0.75, -0.5}, {0.75, 0.5}, 0.25, "Plate").crack(0.75, -0.5, 0.5).text());
    EXPECT_EQ(named.warnings, "");
    EXPECT_TRUE(has(named.notes, "'Plate', of 4 lines: obstacle, sound-hard")) << named.notes;
  }

  TEST(MeshChecks, TheOuterBoundaryMustBeABox)
  {
    expect_refused(
      square_mesh([](const Point &x) { return norm(x) > 2.5 ? "" : BlockMesh::rings()(x); }).text(),
      {"outer boundary is not a box"});
  }

  TEST(MeshChecks, AnyCoordinatePlaneWillDo)
  {
    const std::vector<Point> plain = Imported(square_mesh().text()).mesh.vertices;
    const Imported upright(square_mesh().text([](const Point &x) { return Point(x[0], 3, x[1]); }));
    EXPECT_EQ(upright.mesh.vertices, plain);
    EXPECT_TRUE(has(upright.notes, "x and z are taken as x and y"));
    EXPECT_EQ(
      Imported(square_mesh().text([](const Point &x) { return Point(3e-7 * x[0], x[0], x[1]); }))
        .mesh.vertices,
      plain);
    expect_refused(square_mesh().text([](const Point &x) { return Point(x[0], x[1], 0.1 * x[0]); }),
                   {"plane"});
  }

  TEST(MeshGroups, APmlIsFoundByNameOrPlaceWithEachSidesThickness)
  {
    for (const char *name : {"PML", "pml_xy", "AirPML", "Absorbing layer", "Rahmen"})
    {
      const Imported imported(square_mesh(BlockMesh::rings(name)).text(), {"Waves/Frequencies=2"});
      EXPECT_EQ(imported.mesh.domain.observed.upper, Point(1.5, 1.5)) << name;
      EXPECT_TRUE(has(imported.notes, text("'", name, "', of 256 elements: PML")))
        << imported.notes;
      EXPECT_EQ(imported.warnings, "");
    }
    const auto host_below = [](const double top)
    {
      return square_mesh(
               [=](const Point &x) {
                 return BlockMesh::rings(std::abs(x[0]) < 1.5 && x[1] > 0 && x[1] < top ? "host"
                                                                                        : "pml")(x);
               })
        .text();
    };
    EXPECT_EQ(Imported(host_below(1.75)).mesh.domain.observed.upper, Point(1.5, 1.75));
    expect_refused(host_below(3), {"y = 2.5 has no PML"});
    EXPECT_TRUE(
      has(Imported(host_below(1.5), {"Geometry/PML thickness=0.75"}).warnings, "is 1 thick"));
  }

  TEST(MeshGroups, ARegionThatIsMeantAsMoreThanHostIsRefused)
  {
    for (const char *name :
         {"obstacle", "Scatterer_1", "rigidCylinder", "STEEL", "Zone 7", "cloak_inner"})
    {
      const std::string file = square_mesh(BlockMesh::rings("host", name)).text();
      expect_refused(file, {name, "hole", "Geometry/Regions"});
      EXPECT_EQ(Imported(file, {text("Geometry/Regions=", name, ": ignored")}).warnings, "");
    }
    for (const char *name : {"host", "inner fluid", "background", "around_obstacle"})
      EXPECT_EQ(Imported(square_mesh(BlockMesh::rings("host", name)).text()).warnings, "") << name;
    expect_refused(square_mesh(BlockMesh::rings("water", "air")).text(),
                   {"'air'", "another medium"});
    expect_refused(square_mesh().text(), {"no region 'core'"}, {"Geometry/Regions=core: ignored"});
  }

  TEST(MeshGroups, AWallThatWouldNotActIsRefused)
  {
    const auto floor = [](const char *name) {
      return square_mesh().line({-2.5, -2.5}, {2.5, -2.5}, 0.25, name).text();
    };
    for (const char *name :
         {"ground", "Floor", "rigid_bottom", "Symmetry", "sea surface", "periodic-1"})
      expect_refused(floor(name), {name, "y = -2.5", "every side absorbs"});
    for (const char *name : {"bottom", "open", "Outer boundary", "abc"})
      EXPECT_EQ(Imported(floor(name)).warnings, "") << name;
    EXPECT_EQ(Imported(floor("ground"), {"Geometry/Boundaries=Ground: ignored"}).warnings, "");
    EXPECT_EQ(
      Imported(
        square_mesh(BlockMesh::rings("pml")).line({-2.5, -2.5}, {2.5, -2.5}, 0.25, "wall").text())
        .warnings,
      "");

    const auto inner = [](const char *name, const double x) {
      return square_mesh().line({x, -0.5}, {x, 0.5}, 0.25, name).text();
    };
    expect_refused(inner("Baffle", 0.75), {"'Baffle'", "pass through"});
    EXPECT_TRUE(has(Imported(inner("thing", 0.75)).warnings, "'thing'"));
    EXPECT_EQ(Imported(inner("probe line", 0.75)).warnings, "");
    EXPECT_EQ(Imported(inner("cloak_wall", 1)).warnings, "");
    expect_refused(inner("sound_soft", 0.5), {"'sound_soft'", "Obstacle condition"});
    EXPECT_EQ(
      Imported(inner("sound_soft", 0.5), {"Geometry/Obstacle condition=sound-soft"}).warnings, "");
  }

  TEST(MeshGroups, PeriodicSidesAndLostGroupsAreNamed)
  {
    EXPECT_TRUE(
      has(Imported(square_mesh().text() + "$Periodic\n1\n1 2 4\n0\n$EndPeriodic\n").warnings,
          "periodic boundaries"));
    expect_refused(from_gmsh("Rectangle(1) = {0, 0, 0, 1, 1}; Physical Surface(\"cloak\") = {1};\n",
                             {"-2", "-save_all", "-format", "msh22"}),
                   {"no element has a group", "Mesh.SaveAll", "4.1"});
  }

  TEST(MeshChecks, SurviveDamage)
  {
    fuzz(BlockMesh()
           .fill({{-2, -2}, {2, 2}}, 0.5, BlockMesh::rings("pml"))
           .line({-2, -2}, {2, -2}, 0.5, "open")
           .text(),
         600, [](const std::string &bytes) { return Imported(bytes); });
  }
} // namespace cloak::test

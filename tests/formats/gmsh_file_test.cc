#include <cloak/base/text.h>
#include <cloak/formats/gmsh_file.h>
#include <cloak/formats/outline_file.h>
#include <cloak/mesh/element_splitting.h>

#include <support/input.h>
#include <support/program.h>

#include <gmsh.h>
#include <gtest/gtest.h>

namespace cloak::test
{
  namespace
  {
    /// A unit square of a clockwise quadrilateral and two triangles, with a tagged line between
    /// them.
    const std::string square =
      "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n1\n2 7 "
      "\"H\xFClle\"\n$EndPhysicalNames\n"
      "$Nodes\n6\n1 0 0 0\n2 0.5 0 0\n3 1 0 0\n4 1 1 0\n5 0.5 1 0\n60 0 1 "
      "0\n$EndNodes\n$Elements\n4\n"
      "1 1 2 9 1 2 5\n2 3 2 7 1 1 60 5 2\n3 2 2 8 2 2 3 4\n4 2 2 8 2 2 4 5\n$EndElements\n";

    CoarseMesh cells_of(const std::string &bytes)
    {
      const ElementMesh mesh = parse_gmsh(bytes, "m.msh");
      return to_coarse_mesh(mesh, std::vector<Region>(mesh.elements.size(), Region::host), false,
                            "m.msh")
        .cells;
    }

    /// Cells that are inside out count as negative.
    double area_of(const CoarseMesh &mesh)
    {
      double area = 0;
      for (int c = 0; c < mesh.n_cells(); ++c)
      {
        const auto corner = [&](const int v) { return mesh.vertices[mesh.cell(c)[v]]; };
        area += signed_area({corner(0), corner(1), corner(3), corner(2)});
      }
      return area;
    }

    /// A unit disk, as Gmsh itself saves it.
    std::string disk_from_gmsh(const Words &options)
    {
      const Scratch directory;
      const std::string script =
        directory.write("disk.geo", "SetFactory(\"OpenCASCADE\");\nDisk(1) = {0, 0, 0, 1};\n"
                                    "Mesh.MeshSizeMin = 0.4;\nMesh.MeshSizeMax = 0.4;\n");
      EXPECT_EQ(Process(Words{"gmsh", "-2", script, "-o", directory / "disk.msh"} + options)
                  .finish()
                  .status,
                0);
      return contents(directory / "disk.msh");
    }

    double polygon_area(const int sides)
    {
      return sides / 2. * std::sin(2 * pi / sides);
    }
  } // namespace

  TEST(GmshFile, MixedAndClockwiseElementsBecomePositiveQuadrilaterals)
  {
    for (const auto &[form, bytes] : saved_forms(square))
    {
      SCOPED_TRACE(form);
      EXPECT_EQ(parse_gmsh(bytes, "m.msh").groups.at({2, 7}).name, "Hülle");
      const CoarseMesh mesh = cells_of(bytes);
      EXPECT_EQ(mesh.n_cells(), 10);
      EXPECT_EQ(mesh.vertices.size(), 17);
      EXPECT_NEAR(area_of(mesh), 1, 1e-14);
    }
  }

  TEST(GmshFile, EveryFormatGivesTheSameCellsAndSecondOrderFollowsTheCurve)
  {
    for (const char *format : {"msh22", "msh41"})
      for (const Words &storage :
           {Words(), Words{"-bin"}, Words{"-save_parametric"}, Words{"-save_parametric", "-bin"}})
      {
        const Words options = Words{"-format", format} + storage;
        SCOPED_TRACE(options.back());
        EXPECT_NEAR(area_of(cells_of(disk_from_gmsh(options))), polygon_area(16), 1e-9);
        EXPECT_NEAR(area_of(cells_of(disk_from_gmsh(options + Words{"-order", "2"}))),
                    polygon_area(32), 1e-9);
      }
  }

  TEST(GmshFile, HigherOrdersFollowTheCurveToo)
  {
    for (const char *order : {"3", "4", "5"})
      for (const char *options : {"", "Mesh.RecombineAll = 1;", "Mesh.SecondOrderIncomplete = 1;"})
        EXPECT_NEAR(area_of(cells_of(disk_from_gmsh({"-order", order, "-string", options}))),
                    polygon_area(32), 1e-3)
          << order << options;
  }

  TEST(GmshFile, TheElementTypesAreThoseOfTheGmshLibrary)
  {
    gmsh::initialize(0, nullptr, false);
    int n_known = 0;
    for (int number = 0; number < 200; ++number)
      // The library itself cannot describe prisms and pyramids of high order.
      if (const auto type = gmsh_element_type(number);
          type && type->dimension > 0 && (type->order < 3 || type->shape < ElementShape::prism))
      {
        std::string name;
        std::vector<double> places;
        std::array<int, 4> numbers{};
        gmsh::model::mesh::getElementProperties(number, name, numbers[0], numbers[1], numbers[2],
                                                places, numbers[3]);
        EXPECT_EQ(numbers,
                  (std::array{type->dimension, type->order, type->n_nodes, type->n_corners}))
          << name;
        ++n_known;
      }
    gmsh::finalize();
    EXPECT_GT(n_known, 80);
  }

  TEST(GmshFile, TagsMayBeHugeButNotRepeated)
  {
    std::string huge = square;
    replace_all(huge, "60", "9007199254740993");
    replace_all(huge, "\n4 2 2 8", "\n5000000000 2 2 8");
    EXPECT_NEAR(area_of(cells_of(huge)), 1, 1e-14);
    replace_all(huge, "\n5 0.5 1 0", "\n4 0.5 1 0");
    expect_input_error([&] { cells_of(huge); }, {"two different nodes", "4"});
  }

  TEST(GmshFile, AScriptIsNeverRun)
  {
    const Scratch directory;
    const std::string script = "Printf(\"ran\") > \"" + directory / "trace" + "\";\n";
    expect_input_error([&] { read_gmsh_file(directory.write("script.msh", script)); },
                       {"not a Gmsh mesh"});
    directory.write("square.msh.opt", script);
    EXPECT_EQ(read_gmsh_file(directory.write("square.msh", square)).elements.size(), 3);
    EXPECT_EQ(contents(directory / "trace"), "");
  }

  TEST(GmshFile, SurvivesDamage)
  {
    fuzz(square, 2000, cells_of);
    for (const Words &options :
         {Words{"-order", "2"}, Words{"-bin"}, Words{"-bin", "-format", "msh22"}})
      fuzz(disk_from_gmsh(options), 1000, cells_of);
  }
} // namespace cloak::test

#include <support/gmsh.h>
#include <support/program.h>
#include <support/series.h>

#include <gtest/gtest.h>

#include <iomanip>

namespace cloak::test
{
  namespace
  {
    const Words bare{"Task=evaluate", "Objective/Approximation=deterministic"};
    const Words outlined =
      bare + Words{"Geometry/Shape=outline", "Geometry/Half width=3", "Waves/Frequencies=0.5"};

    std::string circle(const int n_points)
    {
      std::ostringstream lines;
      for (int i = 0; i < n_points; ++i)
        lines << std::setprecision(12) << 7 + std::cos(2 * pi * i / n_points) << ' '
              << std::sin(2 * pi * i / n_points) << '\n';
      return lines.str();
    }

    std::string square(const double left)
    {
      std::ostringstream lines;
      lines << left << " 0\n" << left + 1 << " 0\n" << left + 1 << " 1\n" << left << " 1\n";
      return lines.str();
    }

    /// A hole of radius 1 and a cloak to 1.5 in a box of half width 3.5, in simplices of second
    /// order.
    std::string ball_from_gmsh(const Scratch &directory, const int dimension,
                               const std::string &size)
    {
      const std::string shapes =
        dimension == 2 ? "Rectangle(1) = {-3.5, -3.5, 0, 7, 7}; Disk(2) = {0, 0, 0, 1.5}; Disk(3) "
                         "= {0, 0, 0, 1};\n"
                         "BooleanDifference(4) = {Surface{1}; Delete;}{Surface{2};}; "
                         "BooleanDifference(5) = {Surface{2}; Delete;}{Surface{3}; Delete;};\n"
                       : "Box(1) = {-3.5, -3.5, -3.5, 7, 7, 7}; Sphere(2) = {0, 0, 0, 1.5}; "
                         "Sphere(3) = {0, 0, 0, 1};\n"
                         "BooleanDifference(4) = {Volume{1}; Delete;}{Volume{2};}; "
                         "BooleanDifference(5) = {Volume{2}; Delete;}{Volume{3}; Delete;};\n";
      return "Geometry/Mesh file=" +
             directory.write("ball.msh",
                             from_gmsh(shapes + "Coherence;\nMesh.MeshSizeMax = " + size + ";\n",
                                       {"-" + std::to_string(dimension), "-order", "2"}));
    }
  } // namespace

  TEST(Outline, AHundredThousandPointsOnACircleScatterAsTheDisk)
  {
    const Scratch output;
    const Words settings =
      outlined + Words{"Geometry/Outline files=" + output.write("circle.dat", circle(100000)),
                       "Design/Expression=0.2"};
    for (const auto &[cloak, radius] :
         {std::pair("Geometry/Cloak shape=offset", 1.3), {"Geometry/Cloak shape=circle", 2}})
    {
      const Summary summary =
        solve_in(output.path, settings + Words{cloak, "Geometry/Cloak radius=2"});
      EXPECT_NEAR(summary["/waves/0/Q"] / Series({2, 1, radius, 3, 0.5, 0, 0.2, 0, false, {}}).q(),
                  1, 0.01);
      EXPECT_NEAR(summary["/geometry/obstacle_measure"] / pi, 1, 0.005);
      EXPECT_LT(summary["/unknowns/design"], 3000);

      const Summary saved = solve(
        bare + Words{"Geometry/Shape=mesh", "Geometry/Mesh file=" + output / "mesh.msh",
                     "Waves/Frequencies=0.5", "Design/Expression=0.2", "Discretization/Degree=2"});
      EXPECT_NEAR(saved["/waves/0/Q"] / summary["/waves/0/Q"], 1, 1e-8);
    }
  }

  TEST(Outline, TheBareAircraftHasItsReferenceCrossSection)
  {
    const Summary summary = solve(bare + Words{source_path("parameters/aircraft.prm"),
                                               "Design/Expression=0", "Adaptivity/Cycles=0"});
    EXPECT_NEAR(summary["/waves/0/cross_section"] / 10.06, 1, 0.01);
  }

  TEST(Outline, TheCloaksOfNearBodiesMerge)
  {
    const Scratch files;
    const Summary summary =
      solve(outlined + Words{"Geometry/Outline files=" + files.write("a.dat", square(0)) + ", " +
                             files.write("b.dat", square(1.2))},
            2);
    // A rounded rectangle, less a notch above and below the gap.
    const double notch = 0.06 - (0.1 * std::sqrt(0.08) + 0.09 * std::asin(1. / 3));
    EXPECT_NEAR(summary["/geometry/cloak_measure"], 0.2 + 6.4 * 0.3 + pi * 0.09 - 2 * notch, 0.01);
    EXPECT_NEAR(summary["/geometry/obstacle_measure"], 2, 1e-9);
  }

  TEST(Outline, ImpossibleShapesAreRefusedWithThePlace)
  {
    const Scratch files;
    const std::string first = "Geometry/Outline files=" + files.write("a.dat", square(0));
    expect_refusal(
      outlined + Words{"Geometry/Outline files=" + files.write("x.dat", "0 0\n1 1\n1 0\n0 1\n")},
      {"x.dat, line", "crosses", "(0.5, 0.5)"}, 2);
    expect_refusal(outlined + Words{first + ", " + files.write("b.dat", square(0.5))},
                   {"a.dat", "b.dat", "overlaps"});
    expect_refusal(outlined + Words{first, "Geometry/Half width=0.7"}, {"reaches the PML at"});
  }

  TEST(MeshFile, UntaggedTrianglesWhosePmlCutsThroughCellsMatchTheSeries)
  {
    const Scratch files;
    const Words settings =
      bare + Words{"Geometry/Shape=mesh", ball_from_gmsh(files, 2, "0.2"),
                   "Geometry/PML thickness=1", "Waves/Frequencies=0.5", "Design/Expression=0.1"};
    const Series series({2, 1, 1.5, 2.5, 0.5, 0, 0.1, 0, false, {}});
    const Summary summary = solve(settings + Words{"Geometry/Cloak regions=5"});
    EXPECT_NEAR(summary["/waves/0/Q"] / series.q(), 1, 0.01);
    EXPECT_NEAR(summary["/waves/0/cross_section"] / series.cross_section(), 1, 0.01);
    expect_refusal(settings, {"no region 'cloak'", "entities", "4 (", "5 ("});
    expect_refusal(settings + Words{"Geometry/Cloak regions=5", "Geometry/PML thickness=2.5"},
                   {"no room for a PML"});
  }

  TEST(MeshFile, APmlThatCannotAbsorbGetsLayersOutsideIt)
  {
    const Scratch files;
    const Words settings = bare + Words{"Geometry/Shape=mesh", ball_from_gmsh(files, 2, "0.3"),
                                        "Geometry/Cloak regions=5", "Design/Expression=0.1"};
    for (const auto &[frequency, thickness] : {std::pair(0.5, 0.03), {0.001, 1}})
    {
      const Summary summary =
        solve(settings + Words{"Waves/Frequencies=" + std::to_string(frequency),
                               "Geometry/PML thickness=" + std::to_string(thickness)});
      const Series series({2, 1, 1.5, 3.5 - thickness, frequency, 0, 0.1, 0, false, {}});
      EXPECT_NEAR(summary["/waves/0/Q"] / series.q(), 1, 0.01);
      EXPECT_NEAR(summary["/waves/0/cross_section"] / series.cross_section(), 1, 0.01);
    }
  }

  TEST(LargeMeshFile, TetrahedraMatchTheSeries)
  {
    const Scratch files;
    const Summary summary =
      solve(bare + Words{"Dimension=3", "Geometry/Shape=mesh", ball_from_gmsh(files, 3, "1.2"),
                         "Geometry/Cloak regions=5", "Geometry/PML thickness=1.5",
                         "Waves/Frequencies=0.2", "Design/Expression=0.2",
                         "Discretization/PML reflection=1e-3"});
    // The flat faces of these few cells enclose less than the spheres, so the series takes their
    // volumes.
    const double inner = summary["/geometry/obstacle_measure"] * 3 / (4 * pi);
    const double outer = inner + summary["/geometry/cloak_measure"] * 3 / (4 * pi);
    EXPECT_TRUE(inner > 0.75 && inner < 1) << inner;
    EXPECT_NEAR(summary["/waves/0/cross_section"] /
                  Series({3, std::cbrt(inner), std::cbrt(outer), 2, 0.2, 0, 0.2, 0, false, {}})
                    .cross_section(),
                1, 0.03);
  }

  TEST(MeshFile, TheTaggedExampleIsFoundByNameOrTagAndRefinedOnlyOnRequest)
  {
    const Words settings = bare + Words{source_path("parameters/own-mesh.prm")};
    const Summary named = solve(settings + Words{"Geometry/Cloak regions=CLOAK"});
    EXPECT_NEAR(named["/geometry/obstacle_measure"] / (0.5 * pi), 1, 0.01);
    EXPECT_EQ(solve(settings + Words{"Geometry/Cloak regions=1"})["/waves/0/Q"],
              named["/waves/0/Q"]);
    EXPECT_GT(
      solve(settings + Words{"Discretization/Cloak cells per wavelength=20"})["/unknowns/design"],
      2 * named["/unknowns/design"]);
  }
} // namespace cloak::test

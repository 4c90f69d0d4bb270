#include <cloak/base/errors.h>
#include <support/block_mesh.h>
#include <support/gmsh.h>
#include <support/program.h>
#include <support/series.h>

#include <gtest/gtest.h>

namespace cloak::test
{
  namespace
  {
    /// A round domain of radius 3.5, whose groups are rings with the radii 1, 1.5 and 2.5. The
    /// curve group "skin" is the innermost circle.
    std::string rings_from_gmsh(const bool is_halved, const std::string &outermost = "pml")
    {
      std::string script;
      const std::array<std::pair<double, std::string>, 4> rings{
        {{1, "core"}, {1.5, "cloak"}, {2.5, "host"}, {3.5, outermost}}};
      for (int i = 0; i < 4; ++i)
        script += text("Disk(", i + 1, ") = {0, 0, 0, ", rings[i].first, "};\n");
      if (is_halved)
        script += "Rectangle(9) = {-4, -4, 0, 8, 4};\nBooleanDifference{Surface{1:4}; "
                  "Delete;}{Surface{9}; Delete;}\n";
      script += "Coherence;\ninner() = {};\n";
      for (const auto &[radius, name] : rings)
        script += text("r = ", radius + 0.1,
                       "; all() = Surface In BoundingBox{-r, -r, -1, r, r, 1}; own() = all(); "
                       "own() -= inner(); inner() = all();\n",
                       "Physical Surface(\"", name, "\") = {own()};\n");
      if (!is_halved)
        script += "Physical Curve(\"skin\") = Curve In BoundingBox{-1.1, -1.1, -1, 1.1, 1.1, 1};\n";
      return from_gmsh(script + "Mesh.MeshSizeMax = 0.25;\nMesh.MeshSizeFromCurvature = "
                                "50;\nMesh.MeshSizeExtendFromBoundary = 0;\n",
                       {"-2", "-order", "2"});
    }

    Words on_mesh(const Scratch &folder, const std::string &file)
    {
      return {"Geometry/Shape=mesh", "Geometry/Mesh file=" + folder.write("m.msh", file),
              "Task=evaluate", "Objective/Approximation=deterministic"};
    }

    void expect_ball(const CoatedBall &ball, const Words &settings)
    {
      const Series series(ball);
      const Summary summary = solve(ball.settings() + settings);
      EXPECT_NEAR(summary["/waves/0/cross_section"] / series.cross_section(), 1, 0.01)
        << settings.back();
      EXPECT_NEAR(summary["/waves/0/Q"] / (series.q() - series.q(2.5)), 1, 0.01) << settings.back();
      EXPECT_NEAR(summary["/waves/0/absorption_cross_section"], series.absorption(),
                  0.01 * series.absorption() + 1e-6);
      EXPECT_EQ(summary.text("/warnings"), "[]");
    }

    const CoatedBall in_rings{2, 1, 1.5, 2.5, 0.5, -30, 0.1, 0, false, {}};
  } // namespace

  TEST(RoundMesh, ARegionIsAHoleOrAFluidAndACurveIsAWall)
  {
    const Scratch folder;
    const Words mesh = on_mesh(folder, rings_from_gmsh(false));
    CoatedBall ball = in_rings;
    expect_ball(ball, mesh + Words{"Geometry/Regions=Core: sound-hard"});
    ball.impedance = {2, 1};
    expect_ball(ball, mesh + Words{"Geometry/Boundaries=skin: impedance 2, 1"});
    ball.fluid = {0.5, 0.6 / Complex(1, 0.1)};
    expect_ball(ball, mesh + Words{"Waves/Density=4", "Geometry/Boundaries=skin: ignored",
                                   "Geometry/Regions=core: 2, 0.6, 0.1"});
    expect_refusal(mesh, {"'core'", "Geometry/Regions = core: sound-hard"});
    expect_refusal(mesh + Words{"Geometry/Regions=cloak: 2, 1"}, {"already taken as cloak"});
    expect_refusal(mesh + Words{"Geometry/Regions=core: sound-hard", "Design/Material=solid parts"},
                   {"a round domain"});
  }

  TEST(RoundMesh, ItsPmlIsFoundOrAddedAndItMayStandOnTheGround)
  {
    const Scratch folder;
    const Words hole{"Geometry/Regions=core: sound-hard"};
    CoatedBall ball = in_rings;
    ball.frequency = 0.01;
    expect_ball(ball, on_mesh(folder, rings_from_gmsh(false, "outer")) + hole);
    ball.reflection = 1;
    const Words half = on_mesh(folder, rings_from_gmsh(true)) + hole;
    for (const double frequency : {0.01, 0.5})
    {
      ball.frequency = frequency;
      expect_ball(ball, half + Words{"Geometry/Ground=sound-hard"});
    }
    expect_refusal(half, {"Geometry/Ground"});
  }

  TEST(MeshGroups, APlateScattersAsASlitInTheMeshDoes)
  {
    const Scratch folder;
    const auto solid = BlockMesh::rings("host", "cloak");
    const Words wave{"Waves/Frequencies=0.5", "Waves/Angles=20"};
    for (const std::string wall : {"sound-hard", "sound-soft"})
    {
      const Summary slit = solve(on_mesh(folder, square_mesh(solid).crack(0, -0.5, 0.5).text()) +
                                 wave + Words{"Geometry/Obstacle condition=" + wall});
      const Words plate =
        on_mesh(folder, square_mesh(solid).line({0, -0.5}, {0, 0.5}, 0.25, "plate").text()) + wave;
      EXPECT_NEAR(
        solve(plate + Words{"Geometry/Boundaries=plate: " + wall, "Solver/Ranks per group=2"},
              2)["/waves/0/Q"] /
          slit["/waves/0/Q"],
        1, 1e-8);
      expect_refusal(plate, {"Geometry/Boundaries = plate: sound-hard"});
    }
    expect_refusal(
      on_mesh(folder, square_mesh(solid).line({0, 0}, {0, 0.25}, 0.25, "plate").text()) +
        Words{"Geometry/Boundaries=plate: sound-hard"},
      {"one element wide"});
  }

  TEST(MeshGroups, ALowestSideIsTheGroundAndActsAsAMirror)
  {
    const Scratch folder;
    const auto twins = [](const Point &x)
    {
      const double away = std::max(std::abs(x[0]), std::abs(std::abs(x[1]) - 1));
      return away < 0.25 ? "" : away < 0.5 ? "cloak" : "host";
    };
    const Words wave{"Waves/Frequencies=0.5", "Geometry/PML thickness=1.5"};
    const double both =
      solve(on_mesh(folder, BlockMesh().fill({{-3.5, -3.5}, {3.5, 3.5}}, 0.25, twins).text()) +
            wave)["/waves/0/Q"];
    const auto raised = [](const Point &x) { return x + Point(0, 7); };
    BlockMesh half = BlockMesh()
                       .fill({{-3.5, 0}, {3.5, 3.5}}, 0.25, twins)
                       .line({-3.5, 0}, {3.5, 0}, 0.25, "floor");
    const Words floor = on_mesh(folder, half.text(raised)) + wave;
    // A wave along the ground is doubled by its reflection, and there is half the space.
    EXPECT_NEAR(solve(floor + Words{"Geometry/Ground=sound-hard"})["/waves/0/Q"] / both, 2, 1e-6);
    expect_refusal(floor + Words{"Geometry/PML thickness="}, {"Geometry/Ground"});
    expect_refusal(floor + Words{"Geometry/Boundaries=floor: sound-hard"}, {"Geometry/Ground"});

    const Summary grass =
      solve(on_mesh(folder, half.line({-1, 0}, {1, 0}, 0.25, "grass").text()) + wave +
            Words{"Geometry/Ground=sound-hard", "Geometry/Boundaries=grass: impedance 3"});
    EXPECT_GT(grass["/waves/0/absorption_cross_section"], 0.1);
    EXPECT_LT(grass["/waves/0/mismatch"], 0.01);
  }

  TEST(MeshGroups, AFluidLikeTheHostAroundAHoleChangesNoCrossSection)
  {
    const Scratch folder;
    const auto coated = [](const Point &x)
    {
      const double away = x.cwiseAbs().maxCoeff();
      return away < 0.25 ? "" : away < 0.5 ? "zone" : away < 1 ? "cloak" : "host";
    };
    for (const Words &wall :
         {Words{"Geometry/Obstacle condition=sound-soft"},
          Words{"Geometry/Obstacle condition=impedance", "Geometry/Obstacle impedance=1, 1"}})
    {
      const Words settings =
        on_mesh(folder, square_mesh(coated).text()) + wall + Words{"Waves/Frequencies=0.5"};
      const Summary plain = solve(settings + Words{"Geometry/Regions=zone: ignored"});
      const Summary filled = solve(settings + Words{"Geometry/Regions=zone: 1, 1"});
      for (const std::string field : {"cross_section", "absorption_cross_section"})
        EXPECT_NEAR(filled["/waves/0/" + field], plain["/waves/0/" + field], 3e-3) << field;
      const std::string strength = "/waves/0/target_strength_db";
      EXPECT_NEAR(std::pow(10, (filled[strength] - plain[strength]) / 20), 1, 3e-3);
      EXPECT_LT(filled["/waves/0/Q"], plain["/waves/0/Q"]);
    }
  }
} // namespace cloak::test

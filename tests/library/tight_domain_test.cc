#include <cloak/problem.h>
#include <support/program.h>
#include <support/series.h>
#include <support/surfaces.h>

#include <gtest/gtest.h>

#include <random>

namespace cloak::test
{
  namespace
  {
    const Words tight{"Discretization/Domain=tight"};
    const Words box{"Discretization/Domain=box"};
    const Words nominal{"Task=evaluate", "Objective/Approximation=deterministic",
                        "Adaptivity/Estimate error=false"};
    /// Large cells with subcells, which solve in about a second.
    const Words small_ball{"Dimension=3",
                           "Geometry/Cloak radius=2",
                           "Geometry/Half width=3",
                           "Waves/Frequencies=0.3",
                           "Objective/Eigenvalues=6",
                           "Objective/Oversampling=6",
                           "Uncertainty/Standard deviation=0.02",
                           "Uncertainty/Correlation length=2",
                           "Adaptivity/Estimate error=false"};

    std::string spheroid_profile(const double along, const double across)
    {
      std::string profile;
      for (int i = 0; i <= 200; ++i)
        profile +=
          text(along * std::cos(M_PI * i / 200), ' ', across * std::sin(M_PI * i / 200), '\n');
      return profile;
    }

    double relative_distance(const std::vector<double> &values,
                             const std::vector<double> &reference)
    {
      return view(as_vector(values) - as_vector(reference)).norm() /
             view(as_vector(reference)).norm();
    }

    void expect_like_a_box(const Words &problem_settings)
    {
      const Words settings =
        problem_settings + Words{"Task=evaluate", "Design/Expression=0.1 * sin(2 * x) * cos(y)",
                                 "Adaptivity/Estimate error=false"};
      // The two meshes list the same cells in other orders.
      const auto gradient = [&](const Words &domain)
      {
        Problem problem("", settings + domain);
        const std::vector<double> of_cells = problem.gradient(problem.design()).gradient;
        const auto centres = problem.cell_centres();
        std::map<std::array<long, 3>, double> by_place;
        for (int c = 0; c < count(centres); ++c)
          by_place[{std::lround(1e3 * centres[c][0]), std::lround(1e3 * centres[c][1]),
                    std::lround(1e3 * centres[c][2])}] = of_cells[c];
        std::vector<double> sorted;
        sorted.reserve(by_place.size());
        for (const auto &[place, value] : by_place)
          sorted.push_back(value);
        return sorted;
      };
      const double gradient_error = relative_distance(gradient(tight), gradient(box));
      EXPECT_LT(gradient_error, 0.02);
      std::cout << "Differences of the gradient, Q and two eigenvalues: " << gradient_error;
      const Summary in_tight = solve(settings + tight);
      const Summary in_box = solve(settings + box);
      for (const auto &[figure, allowed] : {std::pair("/waves/0/Q", 0.005),
                                            {"/waves/0/eigenvalues/0", 0.02},
                                            {"/waves/0/eigenvalues/3", 0.02}})
      {
        EXPECT_NEAR(in_tight[figure] / in_box[figure], 1, allowed) << figure;
        std::cout << ", " << in_tight[figure] / in_box[figure] - 1;
      }
      std::cout << '\n';
    }
  } // namespace

  TEST(TightDomain, MeetsTheSeriesInThePlaneOverAGroundAndAboutAnAxis)
  {
    CoatedBall ball;
    ball.tau = 0.1;
    ball.frequency = 0.6;
    ball.degrees = -40;
    const auto q_of = [&](const Words &more)
    {
      return solve(ball.settings() + nominal + tight + Words{"Discretization/Degree=3"} +
                   more)["/waves/0/Q"];
    };
    EXPECT_NEAR(q_of({}) / Series(ball).q(), 1, 1e-3);
    for (const int reflection : {1, -1})
    {
      ball.reflection = reflection;
      EXPECT_NEAR(
        q_of({reflection > 0 ? "Geometry/Ground=sound-hard" : "Geometry/Ground=sound-soft"}) /
          Series(ball).q(),
        1, 1e-3)
        << reflection;
    }
    ball.reflection = 0;
    ball.dimension = 3;
    EXPECT_NEAR(q_of(axial) / Series(ball).q_in_cylinder(), 1, 3e-3);
  }

  TEST(TightDomain, MeetsTheSeriesInFull3DOnAnyRanks)
  {
    CoatedBall ball{3, 1, 2, 3, 0.5, 35, -0.15, 0, false, {}};
    const Words settings =
      ball.settings() + Words{"Task=evaluate", "Objective/Approximation=deterministic"};
    const Summary summary = solve(settings);
    EXPECT_EQ(summary["/degree"], 4);
    EXPECT_NEAR(summary["/waves/0/Q"] / Series(ball).q(), 1, 0.01);
    EXPECT_NEAR(summary["/waves/0/cross_section"] / Series(ball).cross_section(), 1, 0.01);
    EXPECT_EQ(summary.text("/warnings"), "[]");
    EXPECT_NEAR(
      solve(settings + Words{"Solver/Ranks per group=3", "Adaptivity/Estimate error=false"},
            3)["/waves/0/Q"] /
        summary["/waves/0/Q"],
      1, 1e-8);
  }

  TEST(LargeTightDomain, TheStandardProblemIn3DMeetsTheSeries)
  {
    for (const CoatedBall &ball : {CoatedBall{3, 1, 3, 6, 1, 0, 0, 0, false, {}},
                                   CoatedBall{3, 1, 3, 6, 1, 0, 0.1, 0, false, {}},
                                   CoatedBall{3, 1, 3, 6, 1, 0, -0.1, 0, false, {}},
                                   CoatedBall{3, 1, 3, 6, 1, 37, 0.1, 0, false, {}},
                                   CoatedBall{3, 1.4, 2.6, 6, 1, 0, 0.1, 0, false, {}},
                                   CoatedBall{3, 0.6, 2.2, 5, 1, 20, -0.25, 0, true, {}}})
    {
      const Summary summary = solve(ball.settings() + nominal);
      const Series exact(ball);
      std::cout << "Errors of Q and the cross-section: " << summary["/waves/0/Q"] / exact.q() - 1
                << ", " << summary["/waves/0/cross_section"] / exact.cross_section() - 1 << '\n';
      EXPECT_NEAR(summary["/waves/0/Q"] / exact.q(), 1, 0.01) << ball.tau;
      EXPECT_NEAR(summary["/waves/0/cross_section"] / exact.cross_section(), 1, 0.01) << ball.tau;
      EXPECT_EQ(summary.text("/warnings"), "[]");
    }
  }

  TEST(TightDomain, FindsTheVolumeOfASmallTargetInLargeCells)
  {
    // Without an obstacle the total field has the magnitude 1.
    const Summary summary = solve(
      nominal + Words{"Dimension=3", "Geometry/Obstacle radius=0", "Geometry/Cloak radius=0.6",
                      "Geometry/Half width=3", "Objective/Goal=focus",
                      "Objective/Target centre=0.9, 0.1, 0", "Objective/Target radius=0.15"});
    EXPECT_EQ(summary["/degree"], 4);
    EXPECT_NEAR(summary["/waves/0/Q"] / (4 * M_PI / 3 * std::pow(0.15, 3)), 1, 0.015);
  }

  TEST(TightDomain, ItsResolvedParametersGiveTheSameMesh)
  {
    const Scratch output;
    const Summary first =
      solve_in(output.path, small_ball + nominal + tight +
                              Words{"Geometry/Cloak radius=1.3", "Design/Expression=1",
                                    "Discretization/Cells per wavelength=3"});
    EXPECT_NEAR(solve({output / "parameters.prm"})["/waves/0/Q"] / first["/waves/0/Q"], 1, 1e-9);
  }

  TEST(TightDomain, HasTheGradientAndTheEigenvaluesOfABox)
  {
    expect_like_a_box({"Waves/Frequencies=0.6", "Objective/Eigenvalues=40"});
  }

  TEST(LargeTightDomain, HasTheGradientAndTheEigenvaluesOfABoxIn3D)
  {
    expect_like_a_box(small_ball + Words{"Discretization/Degree=3",
                                         "Discretization/Cells per wavelength=3.5",
                                         "Discretization/Cloak cells per wavelength=5",
                                         "Objective/Eigenvalues=40", "Objective/Oversampling=20"});
  }

  TEST(TightDomain, HasExactDerivatives)
  {
    const Words wavy{"Design/Expression=0.1 * sin(x + y)", "Objective/Eigenvalues=4",
                     "Objective/Oversampling=2"};
    expect_exact_derivatives(tiny_problem() + tight + wavy +
                             Words{"Geometry/Obstacle condition=sound-soft"});
    expect_exact_derivatives(tiny_problem() + tight + wavy + axial + Words{"Waves/Angles=40"});
    expect_exact_derivatives(tiny_problem() + tight + wavy +
                             Words{"Objective/Goal=shield", "Objective/Target centre=2.2, 2.2"});
    expect_exact_derivatives(
      small_ball + tight + wavy +
      Words{"Design/Minimum feature size=1.5", "Uncertainty/Boundary condition=Robin"});
  }

  TEST(TightDomain, SubcellsGiveTheMomentsOfCellsOfTheirSize)
  {
    const Words settings =
      small_ball + tight +
      Words{"Task=evaluate", "Design/Expression=0.1 * sin(x + y)",
            "Discretization/Cloak cells per wavelength=6.4", "Objective/Approximation=linear"};
    const Summary large =
      solve(settings + Words{"Discretization/Degree=4", "Discretization/Cells per wavelength=2.2"});
    const Summary small =
      solve(settings + Words{"Discretization/Degree=2", "Discretization/Cells per wavelength=6"});
    EXPECT_NEAR(large["/waves/0/Q"] / small["/waves/0/Q"], 1, 0.02);
    EXPECT_NEAR(large["/waves/0/variance"] / small["/waves/0/variance"], 1, 0.04);
  }

  TEST(TightDomain, ADesignOnSubcellsSurvivesRefinementARestartAndItsFile)
  {
    const Words settings = small_ball + tight +
                           Words{"Objective/Approximation=deterministic", "Optimizer/Starts=1",
                                 "Optimizer/Iterations=2"};
    const Scratch output;
    const Summary designed = solve_in(output.path, settings);
    EXPECT_LT(designed["/waves/0/Q"], 0.7 * designed["/waves/0/bare_Q"]);
    const Summary again =
      solve({output / "parameters.prm", "Task=evaluate", "Design/File=" + output / "design.csv"});
    EXPECT_NEAR(again["/waves/0/Q"] / designed["/waves/0/Q"], 1, 1e-8);

    // Refined cells have hanging nodes, and each child takes its part of the parent's subcells.
    const Words noisy =
      small_ball + tight +
      Words{"Task=refinement study", "Objective/Approximation=linear",
            "Design/Random deviation=0.2", "Adaptivity/Cycles=1", "Adaptivity/Refine fraction=0.1"};
    const Summary study = solve(noisy + Words{"Solver/Ranks per group=2"}, 2);
    EXPECT_GT(study["/cycles/1/design_unknowns"], study["/cycles/0/design_unknowns"]);
    EXPECT_NEAR(study["/cycles/1/Q"] / study["/cycles/0/Q"], 1, 0.01);
    EXPECT_NEAR(study["/cycles/1/variance"] / study["/cycles/0/variance"], 1, 0.05);

    const Summary continued =
      solve_in(output.path, small_ball + Words{"Discretization/Domain=tight",
                                               "Objective/Approximation=deterministic",
                                               "Optimizer/Iterations=3", "--restart"});
    EXPECT_EQ(continued["/iterations"], 3);
    EXPECT_LT(continued["/objective"], designed["/objective"]);
  }

  TEST(TightDomain, ParaViewGetsTheSeriesOverTheWholeBox)
  {
    CoatedBall ball{3, 1, 2, 4, 0.4, 50, 0.1, 0, false, {}};
    for (const Words &symmetry : {Words(), axial})
    {
      const Scratch output;
      solve_in(output.path, ball.settings() + nominal + tight + symmetry);
      const Outcome corner =
        Process({python_path(), "-c",
                 "import meshio, sys; m = meshio.read(sys.argv[1]); i = "
                 "m.points.sum(axis=1).argmax(); print(*m.points[i], *(m.point_data['scattered_' + "
                 "part][i].item() for part in ('real', 'imaginary')))",
                 output / "solution-0.vtu"})
          .finish();
      Point x;
      std::array<double, 2> parts{};
      std::istringstream(corner.out) >> x[0] >> x[1] >> x[2] >> parts[0] >> parts[1];
      EXPECT_NEAR(x[0] + x[1], 8, 1e-5) << corner.error;
      EXPECT_LT(std::abs(Complex(parts[0], parts[1]) / Series(ball).scattered(x) - 1.), 0.02);
    }
  }

  TEST(TightDomain, IsLeftToTheProgramUnlessTheFileRulesItOut)
  {
    const auto domain_of = [](const Words &settings)
    {
      const Scratch output;
      solve_in(output.path, nominal + settings);
      return contents(output / "parameters.prm").find("set Domain = tight") == std::string::npos
               ? "box"
               : "tight";
    };
    EXPECT_STREQ(domain_of({}), "tight");
    EXPECT_STREQ(domain_of({"Geometry/PML thickness=1"}), "box");
    EXPECT_STREQ(domain_of({"Waves/Frequencies=0.01"}), "box");
    expect_refusal(tight + nominal + Words{"Design/Material=solid parts"},
                   {"Discretization/Domain", "solid parts"});
  }

  TEST(TightDomain, GivesAnOutlineTheResultsOfABox)
  {
    const Scratch folder;
    const Words wedge = nominal + Words{"Geometry/Shape=outline",
                                        "Geometry/Outline files=" +
                                          folder.write("wedge.dat", "1.3 0\n2.8 0\n2.5 0.7\n"),
                                        "Geometry/Half width=5",
                                        "Waves/Frequencies=0.6",
                                        "Waves/Angles=-30",
                                        "Design/Expression=0.2",
                                        "Discretization/Degree=3"};
    for (const Words &more :
         {Words(), axial, Words{"Geometry/Ground=sound-soft"},
          Words{"Geometry/Obstacle condition=fluid", "Geometry/Obstacle density=2",
                "Geometry/Obstacle sound speed=1.5"}})
    {
      const Summary in_tight = solve(wedge + more + tight);
      const Summary in_box = solve(wedge + more + box);
      EXPECT_LT(in_tight["/unknowns/state"], in_box["/unknowns/state"]);
      for (const char *figure : {"/waves/0/Q", "/waves/0/cross_section"})
        EXPECT_NEAR(in_tight[figure] / in_box[figure], 1, 0.005) << figure << more.size();
    }
    expect_refusal(wedge + tight + Words{"Geometry/Half width=1.5"}, {"Half width"});
  }

  TEST(Surface, ALongBodyGetsACloseBox)
  {
    const Scratch folder;
    const Words body{"Task=scatter", "Dimension=3", "Waves/Frequencies=0.7", "Waves/Angles=90, 70",
                     "Adaptivity/Estimate error=false"};
    const Summary revolved = solve(
      body + axial +
      Words{"Geometry/Shape=outline",
            "Geometry/Outline files=" + folder.write("profile.dat", spheroid_profile(2, 0.4))});
    const Scratch output;
    const Summary faceted =
      solve_in(output.path,
               body + Words{"Geometry/Shape=surface",
                            "Geometry/Surface file=" +
                              folder.write("body.stl", stl_binary(ellipsoid({2, 0.4, 0.4}, 40)))});
    EXPECT_NE(contents(output / "parameters.prm").find("set Domain = box"), std::string::npos);
    EXPECT_EQ(faceted.text("/warnings"), "[]");
    for (const char *echo : {"/waves/0/target_strength_db", "/waves/1/target_strength_db"})
      EXPECT_NEAR(faceted[echo], revolved[echo], 0.15) << echo;
  }

  TEST(Surface, ASpheroidHasTheEchoesOfItsProfile)
  {
    const Scratch folder;
    const std::string profile = spheroid_profile(1, 0.6);
    const Words body{"Task=scatter", "Dimension=3", "Waves/Frequencies=0.4", "Waves/Angles=0, 60",
                     "Adaptivity/Estimate error=false"};
    const Summary revolved =
      solve(body + axial +
            Words{"Geometry/Shape=outline",
                  "Geometry/Outline files=" + folder.write("profile.dat", profile)});
    const Summary faceted =
      solve(body + Words{"Geometry/Shape=surface", "Geometry/Outline scale=0.1",
                         "Geometry/Surface file=" +
                           folder.write("body.stl", stl_binary(ellipsoid({10, 6, 6}, 40)))});
    EXPECT_NEAR(faceted["/geometry/obstacle_measure"] / revolved["/geometry/obstacle_measure"], 1,
                0.01);
    for (const char *echo : {"/waves/0/target_strength_db", "/waves/1/target_strength_db"})
      EXPECT_NEAR(faceted[echo], revolved[echo], 0.15) << echo;
  }

  TEST(Surface, ACloakFollowsABrickAndCanBeDesigned)
  {
    const Scratch folder;
    const Words cloaked{"Dimension=3",
                        "Geometry/Shape=surface",
                        "Geometry/Surface file=" +
                          folder.write("brick.stl", stl_text(brick({1, 1, 1}, {2, 2.2, 1.8}))),
                        "Geometry/Cloak thickness=0.5",
                        "Waves/Frequencies=0.3",
                        "Discretization/Degree=2",
                        "Discretization/Cells per wavelength=5",
                        "Objective/Approximation=deterministic",
                        "Optimizer/Starts=1",
                        "Optimizer/Iterations=3",
                        "Adaptivity/Estimate error=false"};
    const Summary summary = solve(cloaked);
    EXPECT_NEAR(summary["/geometry/obstacle_measure"], 0.96, 1e-3);
    // The layer is made of slabs on the faces, quarter cylinders on the edges and one ball.
    EXPECT_NEAR(summary["/geometry/cloak_measure"] / (5.92 * 0.5 + 3 * M_PI * 0.25 + M_PI / 6), 1,
                0.06);
    EXPECT_LT(summary["/waves/0/Q"], 0.7 * summary["/waves/0/bare_Q"]);
    expect_refusal(cloaked + Words{"Geometry/Half width=1"}, {"Half width", "Outline scale"});
  }
} // namespace cloak::test

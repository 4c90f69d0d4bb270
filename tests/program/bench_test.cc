// The errors of a bench: a common offset, misplaced parts, the host's state, and the aim.
#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/geometry/polygons.h>

#include <support/program.h>

#include <gtest/gtest.h>

namespace cloak::test
{
  namespace
  {
    /// The rows of budget.csv.
    enum BudgetLine
    {
      nominal_line,
      loss_line,
      field_line,
      offset_line,
      placement_line,
      rotation_line,
      temperature_line,
      speed_line,
      angle_line,
      interaction_line
    };

    const Words quick{"Task=evaluate",
                      "Adaptivity/Estimate error=false",
                      "Validation/Samples=0",
                      "Objective/Approximation=quadratic",
                      "Objective/Eigenvalues=12",
                      "Objective/Oversampling=4"};
    const Words no_field{"Uncertainty/Standard deviation=0"};
    const Words without_noise{"Objective/Approximation=deterministic"};

    Words graded_disk()
    {
      return tiny_problem() + quick + Words{"Design/Expression=0.1 * x + 0.05 * y"};
    }
    const Words graded_errors{"Uncertainty/Offset deviation=0.01",
                              "Uncertainty/Sound speed deviation=0.01",
                              "Uncertainty/Angle deviation=3"};

    const Polygon wedge{{0.4, -0.6}, {0.75, -0.5}, {0.45, -0.3}};

    Words bench_with(const Polygons &parts, const Scratch &folder)
    {
      std::string rows = "part,loop,x,y\n";
      for (int p = 0; p < count(parts); ++p)
        for (const Point &corner : parts[p])
          rows += text(p, ",0,", exact_text(corner[0]), ",", exact_text(corner[1]), "\n");
      return quick + no_field +
             Words{"Design/Material=solid parts", "Geometry/Obstacle radius=0.3",
                   "Geometry/Cloak radius=1", "Geometry/Half width=1.5",
                   "Design/File=" + folder.write("given.csv", rows)};
    }
    const Words parts_errors{
      "Uncertainty/Standard deviation=0.003", "Uncertainty/Correlation length=1",
      "Uncertainty/Offset deviation=0.002",   "Uncertainty/Placement deviation=0.004",
      "Uncertainty/Rotation deviation=2",     "Uncertainty/Sound speed deviation=0.005",
      "Uncertainty/Angle deviation=1"};

    /// What one Gaussian error adds to the mean of Q and to its variance, from separate runs at
    /// three of its values.
    struct Response
    {
      explicit Response(const std::function<Words(double deviations)> &settings)
      {
        const auto q = [&](const double deviations)
        { return solve(settings(deviations) + without_noise)["/waves/0/Q"]; };
        const double lower = q(-std::sqrt(3));
        const double upper = q(std::sqrt(3));
        mean = (lower + upper - 2 * q(0)) / 6;
        variance = std::pow(upper - lower, 2) / 12 + 2 * mean * mean;
      }

      double mean;
      double variance;
    };

    void expect_moments(const Words &settings, const Response &response, const double tolerance)
    {
      const Summary summary = solve(settings);
      EXPECT_NEAR((summary["/waves/0/mean"] - summary["/waves/0/Q"]) / response.mean, 1, tolerance);
      EXPECT_NEAR(summary["/waves/0/variance"] / response.variance, 1, tolerance);
    }

    void expect_samples_agree(const Summary &summary)
    {
      EXPECT_NEAR(summary["/waves/0/validation/control_variate/mean"], summary["/waves/0/mean"],
                  4 * summary["/waves/0/validation/control_variate/mean_error"] +
                    0.1 * std::abs(summary["/waves/0/mean"] - summary["/waves/0/Q"]));
      // The model follows each sample only if both have the same draws of every source.
      EXPECT_LT(summary["/waves/0/validation/control_variate/mean_error"],
                0.2 * summary["/waves/0/validation/mean_error"]);
    }
  } // namespace

  TEST(Bench, EachConditionGivesTheMomentsOfSeparateRuns)
  {
    const Words disk = graded_disk() + no_field;
    for (const Words &more :
         {Words{}, Words{"Objective/Goal=echo"},
          Words{"Objective/Goal=shield", "Objective/Target=receivers", "Receivers/Points=9, 2"}})
      expect_moments(disk + more + Words{"Uncertainty/Angle deviation=2"},
                     Response([&](const double t)
                              { return disk + more + Words{"Waves/Angles=" + exact_text(2 * t)}; }),
                     1e-6);
    expect_moments(disk + Words{"Waves/Point sources=-8, 0", "Uncertainty/Angle deviation=2"},
                   Response(
                     [&](const double t)
                     {
                       const Point place = -8 * direction_at(2 * t);
                       return disk + Words{"Waves/Point sources=" + exact_text(place[0]) + ", " +
                                           exact_text(place[1])};
                     }),
                   1e-6);
    // The runs must keep one mesh, which follows the wavelength.
    const Words fixed_mesh =
      disk + Words{"Geometry/PML thickness=2", "Discretization/Cells per wavelength=4.2",
                   "Discretization/Cloak cells per wavelength=8.4", "Discretization/Degree=4"};
    expect_moments(
      fixed_mesh + Words{"Uncertainty/Sound speed deviation=0.01"},
      Response([&](const double t)
               { return fixed_mesh + Words{"Waves/Sound speed=" + exact_text(1 + 0.01 * t)}; }),
      0.01);
    expect_moments(disk + Words{"Uncertainty/Offset deviation=0.002"},
                   Response([&](const double t)
                            { return disk + Words{"Uncertainty/Mean=" + exact_text(0.002 * t)}; }),
                   0.01);
  }

  TEST(Bench, AWaveOnTheAxisTurnsOffIt)
  {
    const Words ball =
      tiny_problem() + axial + quick + no_field + Words{"Design/Expression=0.1 * x"};
    expect_moments(
      ball + Words{"Uncertainty/Angle deviation=3"},
      Response([&](const double t) { return ball + Words{"Waves/Angles=" + exact_text(3 * t)}; }),
      1e-6);
  }

  TEST(Bench, TheTemperatureMovesTheHostAndLeavesOtherFluidsAlone)
  {
    const Words bubble = quick + no_field +
                         Words{"Geometry/Length unit=mm",
                               "Waves/Medium=water",
                               "Waves/Frequencies=50000",
                               "Geometry/Obstacle radius=10",
                               "Geometry/Cloak radius=15",
                               "Geometry/Half width=30",
                               "Geometry/Obstacle condition=fluid",
                               "Geometry/Obstacle density=1100",
                               "Geometry/Obstacle sound speed=1600000",
                               "Discretization/Degree=5"};
    expect_moments(
      bubble + Words{"Uncertainty/Temperature deviation=3"},
      Response([&](const double t)
               { return bubble + Words{"Waves/Temperature=" + exact_text(20 + 3 * t)}; }),
      0.01);
  }

  TEST(Bench, APartsErrorsGiveTheMomentsOfPartsThatAreDrawnSo)
  {
    const Scratch input;
    const auto moved = [&](const Point &shift, const double degrees)
    {
      const Point centroid = (wedge[0] + wedge[1] + wedge[2]) / 3;
      Polygon loop;
      for (const Point &corner : wedge)
      {
        const Complex arm = std::polar(1., degrees * pi / 180) *
                            Complex(corner[0] - centroid[0], corner[1] - centroid[1]);
        loop.emplace_back(centroid + shift + Point(arm.real(), arm.imag()));
      }
      return bench_with({loop}, input);
    };
    // Each moved part gets a new mesh, whose error must be small beside the second differences.
    const Words precise{"Discretization/Degree=4"};
    const Response along_x([&](const double t) { return moved({0.015 * t, 0}, 0) + precise; });
    const Response along_y([&](const double t) { return moved({0, 0.015 * t}, 0) + precise; });
    const Summary placed = solve(moved({}, 0) + Words{"Uncertainty/Placement deviation=0.015"});
    // The two directions change the mean in opposite senses, and nearly cancel.
    EXPECT_NEAR(placed["/waves/0/mean"] - placed["/waves/0/Q"], along_x.mean + along_y.mean,
                0.1 * (std::abs(along_x.mean) + std::abs(along_y.mean)));
    EXPECT_NEAR(placed["/waves/0/variance"] / (along_x.variance + along_y.variance), 1, 0.05);

    expect_moments(moved({}, 0) + Words{"Uncertainty/Rotation deviation=3"},
                   Response([&](const double t) { return moved({}, 3 * t) + precise; }), 0.15);
  }

  TEST(Bench, TheMeanOfTheErrorThinsTheParts)
  {
    const Scratch input;
    const Scratch output;
    const double thinner =
      solve(bench_with({disk_polygon({0.6, 0.1}, 0.13, 40)}, input))["/waves/0/Q"];
    const Words drawn = bench_with({disk_polygon({0.6, 0.1}, 0.15, 40)}, input);
    const Summary summary = solve_in(output / "", drawn + Words{"Uncertainty/Mean=0.02"});
    EXPECT_NEAR(summary["/waves/0/Q"], thinner,
                0.03 * std::abs(solve(drawn)["/waves/0/Q"] - thinner));
    EXPECT_NEAR(summary["/parts/narrowest_gap"], std::hypot(0.6, 0.1) - 0.45, 0.003)
      << "the export is as drawn";
    expect_refusal(drawn + Words{"Uncertainty/Mean=0.2"}, {"Uncertainty/Mean", "twentieth"});
  }

  TEST(Bench, EveryInputEntersTheGradientOfEveryRisk)
  {
    for (const Words &objective :
         {Words{}, no_field, Words{"Objective/Approximation=linear"},
          Words{"Objective/Approximation=sample average"},
          Words{"Objective/Approximation=control variate"}, Words{"Objective/Risk=CVaR"},
          Words{"Objective/Approximation=sample average", "Objective/Risk=CVaR",
                "Objective/CVaR level=0.5"},
          axial})
      expect_exact_derivatives(graded_disk() + graded_errors + objective);
    const Scratch input;
    expect_exact_derivatives(bench_with({wedge, disk_polygon({-0.6, 0.2}, 0.12, 24)}, input) +
                             parts_errors);
  }

  TEST(Bench, TheBudgetAddsUpToTheSampledMean)
  {
    const Scratch output;
    const Summary summary =
      solve_in(output / "", graded_disk() + graded_errors + Words{"Validation/Samples="});
    EXPECT_EQ(summary["/waves/0/validation/samples"], 100);
    expect_samples_agree(summary);
    auto budget = read_csv(output / "budget.csv");
    const std::vector<double> &rows = budget["mean_increase"];
    ASSERT_EQ(count(rows), interaction_line + 1);
    EXPECT_NEAR(total(as_vector(budget["share"])), 1, 1e-12);
    EXPECT_NEAR(total(as_vector(rows)) / summary["/waves/0/validation/control_variate/mean"], 1,
                1e-12);
    EXPECT_NEAR(total(as_vector(rows)) / summary["/waves/0/validation/best_mean"], 1, 1e-12);
    EXPECT_EQ(rows[nominal_line], summary["/waves/0/Q"]);
    EXPECT_EQ(rows[loss_line] + rows[placement_line] + rows[rotation_line] + rows[temperature_line],
              0);
    for (const auto &[line, alone] : {std::pair(offset_line, no_field + Words{graded_errors[0]}),
                                      {speed_line, no_field + Words{graded_errors[1]}},
                                      {angle_line, no_field + Words{graded_errors[2]}},
                                      {field_line, {}}})
    {
      const Summary single = solve(graded_disk() + alone);
      EXPECT_NEAR(rows[line] / (single["/waves/0/mean"] - single["/waves/0/Q"]), 1, 0.15) << line;
    }
    const std::string report = contents(output / "report.html");
    EXPECT_NE(report.find("<div class='verdict'>\n<p>Under all errors together"),
              std::string::npos);
    EXPECT_NE(report.find("That is from fresh samples."), std::string::npos);
    EXPECT_NE(report.find("<figure id='budget'>"), std::string::npos);
  }

  TEST(Bench, SamplesOfPartsDrawAllErrorsOnAnyRanks)
  {
    const Scratch input;
    const Words bench = bench_with({wedge, disk_polygon({-0.6, 0.2}, 0.12, 24)}, input) +
                        parts_errors + Words{"Validation/Samples=12", "Objective/Eigenvalues=20"};
    const Summary alone = solve(bench);
    expect_samples_agree(alone);
    for (const char *group : {"Solver/Ranks per group=1", "Solver/Ranks per group=2"})
    {
      const Summary shared = solve(bench + Words{group}, 2);
      for (const char *figure : {"/waves/0/mean", "/waves/0/variance", "/waves/0/validation/mean"})
        EXPECT_NEAR(shared[figure] / alone[figure], 1, 1e-6) << figure;
    }
  }

  TEST(Bench, PartsThatCollideAreJoined)
  {
    const Scratch input;
    const auto blocks = [&](const double gap)
    {
      return bench_with({box_polygon({{0.45, -0.55}, {0.7, -gap / 2}}),
                         box_polygon({{0.45, gap / 2}, {0.7, 0.55}})},
                        input);
    };
    const Summary apart = solve(
      blocks(0.004) + Words{"Uncertainty/Placement deviation=0.005", "Validation/Samples=10"});
    // About every third sample closes the gap. The loss of a block would change Q far more.
    const double one_block =
      solve(bench_with({box_polygon({{0.45, 0}, {0.7, 0.55}})}, input))["/waves/0/Q"];
    EXPECT_LT(std::sqrt(apart["/waves/0/validation/variance"]),
              0.2 * std::abs(apart["/waves/0/Q"] - one_block));
  }

  TEST(Bench, AnOptimizerLowersWhatAnAimCosts)
  {
    const Scratch output;
    const Words design = tiny_problem() + no_field +
                         Words{"Task=optimize",
                               "Optimizer/Iterations=15",
                               "Optimizer/Starts=1",
                               "Validation/Samples=0",
                               "Adaptivity/Estimate error=false",
                               "Objective/Penalty weight=0",
                               "Uncertainty/Angle deviation=10"};
    const auto mean_of = [&](const Words &settings)
    {
      solve_in(output / "", settings);
      return total(as_vector(read_csv(output / "budget.csv")["mean_increase"]));
    };
    EXPECT_LT(mean_of(design + Words{"Objective/Approximation=quadratic"}),
              0.95 * mean_of(design + without_noise));
  }

  TEST(Bench, RefusesErrorsThatHaveNoMeaning)
  {
    const Scratch input;
    const Words parts = bench_with({{{0.4, 0.5}, {0.7, 0.5}, {0.5, 0.7}}}, input);
    expect_refusal({"Uncertainty/Temperature deviation=2"},
                   {"Temperature deviation", "Waves/Medium"});
    expect_refusal({"Uncertainty/Sound speed deviation=2"}, {"Sound speed deviation"});
    expect_refusal({"Uncertainty/Placement deviation=0.01"},
                   {"Placement deviation", "solid parts"});
    expect_refusal(parts + axial + Words{"Uncertainty/Rotation deviation=1"},
                   {"Rotation deviation", "rings"});
    expect_refusal(parts + Words{"Uncertainty/Placement deviation=0.3"},
                   {"Placement deviation", "twentieth"});
    expect_refusal(parts + Words{"Design/Connected=true", "Uncertainty/Placement deviation=0.01"},
                   {"Placement deviation", "Connected"});
    expect_refusal(axial + Words{"Objective/Goal=echo", "Uncertainty/Angle deviation=1"},
                   {"Angle deviation", "axis"});
  }
} // namespace cloak::test

#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <support/program.h>
#include <support/series.h>

#include <gtest/gtest.h>

namespace cloak::test
{
  namespace
  {
    std::string receivers_at(const std::vector<Point> &positions, const int dimension)
    {
      std::string list;
      for (const Point &x : positions)
        list += text(list.empty() ? "" : "; ", exact_text(x[0]), ", ", exact_text(x[1]),
                     dimension == 3 ? ", " + exact_text(x[2]) : "");
      return "Receivers/Points=" + list;
    }

    Complex free_field(const CoatedBall &ball, const Point &x)
    {
      const double k = 2 * pi * ball.frequency;
      const Point direction = direction_at(ball.degrees);
      const auto direct = [&](const Point &y) -> Complex
      {
        if (!ball.source_distance)
          return std::polar(1., k * dot(direction, y));
        const double s = *ball.source_distance;
        const double r = norm(y + s * direction);
        return ball.dimension == 3
                 ? std::polar(s / r, k * r)
                 : Complex(j0(k * r), y0(k * r)) / std::hypot(j0(k * s), y0(k * s));
      };
      return direct(x) + 1. * ball.reflection * direct({x[0], -x[1]});
    }

    /// The receivers go from the coat's surface to 200 wavelengths away. Each error is set against
    /// the scattered field's root mean square at its distance, since the field has nulls.
    void expect_series_at_receivers(const CoatedBall &ball, const Words &settings,
                                    const int ranks = 1)
    {
      const double edge = ball.cloak_radius;
      constexpr int n_around = 5;
      std::vector<Point> positions;
      for (const double radius :
           {edge, 1.02 * edge, 1.15 * edge, 1.4 * edge, 2 * ball.half_width, 200 / ball.frequency})
        for (const double degrees : {3, 50, 95, 140, 177})
        {
          const Point way = direction_at(degrees);
          const Point turn = direction_at(ball.dimension == 3 ? 2 * degrees : 0);
          positions.emplace_back(radius * Point(way[0], way[1] * turn[0], way[1] * turn[1]));
        }
      const Scratch output;
      solve_in(output.path,
               ball.settings() + settings + Words{receivers_at(positions, ball.dimension)}, ranks);
      auto table = read_csv(output / "receivers.csv");
      ASSERT_EQ(table["real"].size(), positions.size());

      CoatedBall uncoated = ball;
      uncoated.tau = uncoated.attenuation = 0;
      const Series series(ball);
      const Series uncloaked(uncoated);
      for (int i = 0; i < count(positions); ++i)
      {
        const auto allowed = [&](const Series &of)
        {
          double square = 0;
          for (int j = 0; j < n_around; ++j)
            square += std::norm(of.scattered(positions[i / n_around * n_around + j])) / n_around;
          return 0.01 * std::sqrt(square);
        };
        const Point &x = positions[i];
        const Complex free = free_field(ball, x);
        const Complex pressure(table["real"][i], table["imaginary"][i]);
        SCOPED_TRACE(point_text(x, 3));
        EXPECT_LT(std::abs(pressure - free - series.scattered(x)), allowed(series));
        EXPECT_NEAR(table["level_db"][i], 20 * std::log10(std::abs(pressure)), 1e-9);
        EXPECT_NEAR(std::pow(10, table["bare_level_db"][i] / 20),
                    std::abs(free + uncloaked.scattered(x)), allowed(uncloaked));
        EXPECT_NEAR(std::pow(10, table["free_level_db"][i] / 20), std::abs(free), 1e-6);
      }
    }

    const CoatedBall heard_disk{2, 1, 2, 3, 0.5, 20, 0.1, 0.02, false, {}};
    const CoatedBall heard_ball{3, 1, 1.5, 2, 0.5, 0, 0.1, 0.02, false, {}};

    CoatedBall heard_from(const double distance, CoatedBall ball)
    {
      ball.source_distance = distance;
      return ball;
    }

    const Words listeners{"Receivers/Points=40, 3; 2.3, 0.4", "Receivers/Lines=5, -2 to 5, 2 in 3"};
    const Words shielding =
      listeners + Words{"Objective/Goal=shield", "Objective/Target=receivers"};

    Words erring_rods(const Scratch &folder)
    {
      return {"Design/Material=solid parts", "Uncertainty/Standard deviation=0.004",
              "Uncertainty/Correlation length=1",
              "Design/File=" +
                folder.write("rods.csv",
                             "part,loop,x,y\n0,0,1.3,-0.2\n0,0,1.7,-0.2\n0,0,1.6,0.3\n0,0,1.3,0.2\n"
                             "1,0,-0.3,1.3\n1,0,0.2,1.3\n1,0,0,1.7\n")};
    }
  } // namespace

  TEST(Receivers, MeetTheSeriesNearAndFarInThePlane)
  {
    expect_series_at_receivers(heard_disk, {});
    expect_series_at_receivers(heard_disk, {"Discretization/Domain=box"}, 3);
    expect_series_at_receivers(heard_from(2.6, heard_disk), {});
    expect_series_at_receivers(heard_from(300, heard_disk), {"Discretization/Domain=box"});
  }

  TEST(Receivers, MeetTheSeriesOverAHardAndASoftGround)
  {
    CoatedBall bump = heard_disk;
    bump.degrees = -35;
    for (const auto &[reflection, ground] :
         {std::pair(1, "Geometry/Ground=sound-hard"), {-1, "Geometry/Ground=sound-soft"}})
    {
      bump.reflection = reflection;
      expect_series_at_receivers(bump, {ground});
      expect_series_at_receivers(heard_from(25, bump), {ground});
    }
  }

  TEST(Receivers, MeetTheSeriesAboutAnAxis)
  {
    CoatedBall tilted_ball = heard_ball;
    tilted_ball.degrees = 40;
    expect_series_at_receivers(tilted_ball, axial, 2);
    expect_series_at_receivers(heard_from(30, heard_ball), axial);
  }

  TEST(LargeReceivers, MeetTheSeriesIn3D)
  {
    CoatedBall tilted_ball = heard_ball;
    tilted_ball.degrees = 40;
    expect_series_at_receivers(tilted_ball, {}, 2);
    expect_series_at_receivers(heard_from(30, tilted_ball), {});
  }

  TEST(Receivers, ASourceAndAReceiverCanBeSwapped)
  {
    const auto heard = [](const Point &source, const Point &receiver, const Words &settings)
    {
      const Scratch output;
      // The direct wave is 1 at the same distance from each source, so both have one strength.
      solve_in(output.path,
               settings + Words{"Task=evaluate", "Objective/Approximation=deterministic",
                                "Geometry/Cloak radius=2", "Geometry/Half width=3.5",
                                "Waves/Frequencies=0.5", "Design/Expression=0.2*sin(2*x+y)",
                                "Design/Attenuation=0.03",
                                text("Waves/Point sources=", source[0], ",", source[1]),
                                text("Waves/Reference point=", source[0], ",", source[1] + 1),
                                receivers_at({receiver}, 2)});
      auto table = read_csv(output / "receivers.csv");
      EXPECT_TRUE(std::isnan(table["angle"].at(0)));
      return Complex(table["real"].at(0), table["imaginary"].at(0));
    };
    for (const Words &settings : {Words{}, Words{"Geometry/Ground=sound-hard"}})
      for (const Point &other : {Point(3, 0.75), Point(150, 20)})
        EXPECT_LT(
          std::abs(heard({-3, 0.5}, other, settings) / heard(other, {-3, 0.5}, settings) - 1.),
          0.005);
  }

  TEST(Receivers, AsATargetGiveTheWeightedMeanSquare)
  {
    const Scratch folder;
    const Summary summary =
      solve_in(folder / "out", heard_disk.settings() +
                                 Words{"Objective/Goal=focus", "Objective/Target=receivers",
                                       "Receivers/File=" +
                                         folder.write("r.csv", "x,y,weight\n2.5,1,1\n-80,30,3\n")});
    const Series series(heard_disk);
    const auto square = [&](const Point &x)
    { return std::norm(free_field(heard_disk, x) + series.scattered(x)); };
    EXPECT_NEAR(summary["/waves/0/Q"] / (square({2.5, 1}) + 3 * square({-80, 30})), 0.25, 0.001);
  }

  TEST(Echo, IsTheMeanPowerOverItsSector)
  {
    for (const CoatedBall &ball : {heard_disk, heard_ball})
      for (const double sector : {0, 35})
      {
        const Series series(ball);
        double sum = 0;
        double weights = 0;
        for (int i = 0; i < 400; ++i)
        {
          const double degrees = sector * (i + 0.5) / 400;
          const double weight =
            ball.dimension == 3 && sector > 0 ? std::sin(degrees * pi / 180) : 1;
          sum += weight * std::norm(series.far_field(ball.degrees + 180 + degrees));
          weights += weight;
        }
        const Summary summary =
          solve(ball.settings() + (ball.dimension == 3 ? axial : Words()) +
                Words{"Objective/Goal=echo", text("Objective/Sector=", sector)});
        EXPECT_NEAR(summary["/waves/0/Q"] * weights / sum, 1, 0.01)
          << ball.dimension << " " << sector;
      }
  }

  TEST(Echo, FallsFurtherThanWhenHiding)
  {
    const Words coat = tiny_problem() + axial +
                       Words{"Objective/Approximation=deterministic", "Design/Attenuation=0.1",
                             "Optimizer/Iterations=15"};
    EXPECT_LT(solve(coat + Words{"Objective/Goal=echo"})["/waves/0/target_strength_db"],
              solve(coat)["/waves/0/target_strength_db"] - 6);
  }

  TEST(Receivers, TheNewGoalsHaveExactDerivatives)
  {
    const Words rough =
      tiny_problem() + Words{"Design/Expression=0.1*sin(2*x+y)", "Waves/Angles=0, 70"};
    const Scratch folder;
    const Words echo{"Objective/Goal=echo", "Objective/Sector=20"};
    for (const Words &goal : {shielding, echo})
    {
      expect_exact_derivatives(rough + goal);
      expect_exact_derivatives(rough + goal + Words{"Discretization/Domain=box"});
      expect_exact_derivatives(rough + goal + Words{"Objective/Approximation=sample average"});
      expect_exact_derivatives(rough + goal + axial + Words{"Waves/Angles=0", "Receivers/Lines="});
      expect_exact_derivatives(tiny_problem() + goal + erring_rods(folder));
    }
    expect_exact_derivatives(
      rough + shielding +
      Words{"Objective/Goal=focus", "Receivers/Points=1.5, 0.2", "Waves/Band=0.35, 0.4"});
  }

  TEST(Receivers, ADesignIsTheSameWithAnySolverAndRanks)
  {
    for (const Words &goal : {shielding, listeners + Words{"Objective/Goal=echo"}})
    {
      const Words problem =
        tiny_problem() + goal + Words{"Waves/Angles=0, 30", "Validation/Samples=8"};
      const Scratch alone;
      const Summary summary = solve_in(alone.path, problem);
      EXPECT_LT(summary["/waves/0/Q"], 0.8 * summary["/waves/0/bare_Q"]);
      auto expected = read_csv(alone / "receivers.csv");
      for (const auto &[setting, ranks] : {std::pair("Solver/Ranks per group=3", 3),
                                           {"Solver/Ranks per group=1", 2},
                                           {"Solver/Method=block iterative", 1}})
      {
        const Scratch output;
        EXPECT_NEAR(solve_in(output.path, problem + Words{setting}, ranks)["/objective"] /
                      summary["/objective"],
                    1, 1e-3);
        auto table = read_csv(output / "receivers.csv");
        for (const char *name : {"level_db", "bare_level_db", "level_5_db", "level_95_db"})
          for (int i = 0; i < 10; ++i)
            EXPECT_NEAR(table[name].at(i), expected[name].at(i), 0.02) << setting << " " << name;
      }
    }
  }

  TEST(Receivers, AValidationGivesTheQuantilesOfTheirLevels)
  {
    // With one receiver as the target, its level is that of Q, which the samples give separately.
    const Scratch folder;
    for (const Words &design : {Words{"Design/Expression=0.1"}, erring_rods(folder)})
    {
      const Scratch output;
      const Summary summary =
        solve_in(output.path, tiny_problem() + shielding + design +
                                Words{"Task=evaluate", "Receivers/Points=40, 3", "Receivers/Lines=",
                                      "Validation/Samples=12", "Sweep/Frequencies=0.3, 0.4"});
      auto table = read_csv(output / "receivers.csv");
      EXPECT_EQ(table["wave"], (std::vector{0., 1., 2.}));
      EXPECT_NEAR(table["level_db"][0], 10 * std::log10(summary["/waves/0/Q"]), 1e-6);
      EXPECT_NEAR(table["level_db"][2], table["level_db"][0], 0.01);
      EXPECT_NEAR(table["bare_level_db"][2], table["bare_level_db"][0], 0.01);
      for (const auto &[name, quantile] : {std::pair("level_5_db", 1), {"level_95_db", 5}})
      {
        EXPECT_NEAR(
          table[name][0],
          10 * std::log10(summary[text("/waves/0/validation/quantiles/", quantile, "/Q")]), 1e-4);
        EXPECT_TRUE(std::isnan(table[name][1]));
      }
    }
  }

  TEST(Receivers, TheirNamesStayText)
  {
    const Scratch folder;
    const std::string file = folder.write(
      "r.csv",
      "name,x,y\n<script>a&b</script>,5,0\n\"=1+1\",5,1\n\"a, \"\"b\"\"\",5,2\n-1.5,5,3\n");
    solve_in(folder / "out", tiny_problem() + Words{"Task=evaluate", "Receivers/File=" + file});
    const std::string table = contents(folder / "out/receivers.csv");
    for (const char *start :
         {"\n<script>a&b</script>,5,0,", "\n'=1+1,5,1,", "\n\"a, \"\"b\"\"\",5,2,", "\n-1.5,5,3,"})
      EXPECT_NE(table.find(start), std::string::npos) << start;
    const std::string page = contents(folder / "out/report.html");
    EXPECT_EQ(page.find("<script"), std::string::npos);
    EXPECT_NE(page.find("&lt;script&gt;a&amp;b"), std::string::npos);
    EXPECT_NE(contents(folder / "out/figures/level-0.svg").find("class='receiver'"),
              std::string::npos);
  }

  TEST(Receivers, ASpreadsheetsLineOfSumsIsLeftOut)
  {
    const Scratch folder;
    const std::string file = folder.write("r.csv", "name,x,y\na,5,1\nb,6,2\nTotal,11,3\n");
    EXPECT_TRUE(
      solve_in(folder / "out", tiny_problem() + Words{"Task=evaluate", "Receivers/File=" + file})
        .warns_of("line 4: this row is the sum"));
    EXPECT_EQ(count(read_csv(folder / "out/receivers.csv")["x"]), 2);
  }

  TEST(Receivers, BadPlacesAreRefusedByName)
  {
    const Scratch folder;
    const auto with = [&](const std::string &row)
    {
      return tiny_problem() +
             Words{"Receivers/File=" + folder.write("r.csv", "name,x,y\nfine,9,9\n" + row)};
    };
    for (const int ranks : {1, 2})
      expect_refusal(with("porch,0.5,0.2\n"), {"porch", "line 3", "inside a body"}, ranks);
    expect_refusal(with("cellar,9,-1\n") + Words{"Geometry/Ground=sound-hard", "Waves/Angles=-30"},
                   {"cellar", "below the ground"});
    expect_refusal(with("horn,-7,1\n") + Words{"Waves/Point sources=-7, 1"},
                   {"horn", "point source"});
    expect_refusal({"Objective/Goal=shield", "Objective/Target=receivers"}, {"no receivers"});
    expect_refusal({"Receivers/Lines=1, 2 to 3, 4"}, {"Receivers/Lines", " in "});
    expect_refusal({"Receivers/Lines=5, 0 to 9, 0 in 10001"}, {"Receivers/Lines", "10000"});
    expect_refusal(axial + Words{"Objective/Goal=echo", "Waves/Angles=30"}, {"along the axis"});
  }
} // namespace cloak::test

#include <cloak/base/dense.h>
#include <cloak/base/errors.h>
#include <support/program.h>
#include <support/series.h>

#include <gtest/gtest.h>

namespace cloak::test
{
  namespace
  {
    const Words band_design =
      tiny_problem() + Words{"Objective/Approximation=deterministic", "Waves/Band=0.34, 0.46",
                             "Optimizer/Iterations=20"};

    /// A bubble that hardly radiates, so that its higher modes ring for thousands of periods.
    const Words ringing_disk{"Task=scatter",
                             "Geometry/Obstacle condition=fluid",
                             "Geometry/Obstacle density=0.01",
                             "Geometry/Obstacle sound speed=0.5",
                             "Adaptivity/Estimate error=false",
                             "Waves/Frequencies=0.5"};

    int count_solved(const std::string &log)
    {
      const std::size_t end = log.find(" were solved");
      return end == std::string::npos ? -1 : std::stoi(log.substr(log.rfind('\n', end)));
    }
  } // namespace

  TEST(Band, ItsMeanIsThatOfTheSeriesUnderEachSpectrum)
  {
    const Scratch folder;
    const std::string slope = folder.write("s.csv", "frequency,level\n0.1,0\n1,20\n");
    for (const auto &[spectrum, power] :
         {std::pair<std::string, double>("flat", 0), {"pink", -1}, {slope, 2}})
    {
      CoatedBall ball{2, 1, 2, 3, 0.5, 0, 0.1, 0, false, {}};
      const Summary summary =
        solve(ball.settings() +
              Words{"Waves/Band=octave 0.4", "Waves/Spectrum=" + spectrum, "Objective/Goal=echo"});
      const double low = 0.4 / std::sqrt(2);
      EXPECT_NEAR(summary["/band/low"], low, 1e-12);
      EXPECT_NEAR(summary["/band/high"], 2 * low, 1e-12);
      double sum = 0;
      double weights = 0;
      for (int i = 0; i < 16; ++i)
      {
        ball.frequency = low * (1 + (i + 0.5) / 16);
        sum += std::pow(ball.frequency, power) * std::norm(Series(ball).far_field(180));
        weights += std::pow(ball.frequency, power);
      }
      EXPECT_NEAR(summary["/band/Q"] * weights / sum, 1, 0.005) << spectrum;
    }
  }

  TEST(Band, ItsGainIsThatOfOtherFrequencies)
  {
    for (const Words &design :
         {Words{}, Words{"Objective/Goal=focus", "Objective/Target=receivers"},
          Words{"Objective/Goal=shield", "Objective/Target=receivers",
                "Design/Material=solid parts", "Optimizer/Iterations=60",
                "Discretization/Cloak cells per wavelength=12", "Geometry/Obstacle radius=0",
                "Geometry/Cloak radius=1.6", "Geometry/Half width=2"}})
    {
      const Scratch output;
      const Summary summary =
        solve_in(output.path, band_design + design +
                                Words{"Receivers/Lines=9, -1 to 9, 1 in 3",
                                      "Sweep/Frequencies=0.342:0.004:0.4581", "Sweep/Tolerance=0"});
      auto sweep = read_csv(output / "sweep.csv");
      auto heard = read_csv(output / "receivers.csv");
      const int n_own = summary.size("/band/frequencies");
      const auto sum_of_levels = [&](const char *name)
      {
        double sum = 0;
        for (int i = 3 * n_own; i < count(heard[name]); ++i)
          sum += std::pow(10, heard[name][i] / 10);
        return 10 * std::log10(sum);
      };
      EXPECT_NEAR(summary["/band/insertion_loss_db"],
                  sum_of_levels("free_level_db") - sum_of_levels("level_db"), 0.1);
      double power = 0;
      for (int i = 3 * n_own + 1; i < count(heard["level_db"]); i += 3)
        power += std::pow(10, heard["level_db"][i] / 10) / (count(sweep["frequency"]));
      EXPECT_NEAR(summary["/receivers/1/level_db"], 10 * std::log10(power), 0.1);
      EXPECT_GT(summary["/band/gain_db"], 3);
      EXPECT_LT(summary["/band/worst_gain_db"], summary["/band/gain_db"]);
      if (!design.empty())
      {
        EXPECT_NEAR(summary["/band/gain_db"],
                    std::abs(10 * std::log10(total(as_vector(sweep["bare_Q"])) /
                                             total(as_vector(sweep["Q"])))),
                    0.1);
      }
      const std::vector<double> tried = read_csv(output / "band.csv")["frequency"];
      for (int f = 0; f < n_own; ++f)
        EXPECT_EQ(std::count(tried.begin(), tried.end(), summary[text("/band/frequencies/", f)]),
                  0);
      const std::string page = contents(output / "report.html");
      EXPECT_NE(page.find("<div class='verdict'>\n<p>Over the band from 0.34 to 0.46"),
                std::string::npos);
      EXPECT_NE(page.find("id='band-gain'"), std::string::npos);
    }
  }

  TEST(Band, GetsMoreFrequenciesWhereADesignFailsBetweenThem)
  {
    // Slow material rings, and an optimizer tunes its resonances to the frequencies that it sees.
    const Words problem =
      band_design + Words{"Objective/Goal=focus",    "Objective/Target=receivers",
                          "Receivers/Points=1.3, 0", "Design/Expression=0.9",
                          "Design/Upper bound=1.2",  "Discretization/Degree=3",
                          "Optimizer/Iterations=2"};
    const Scratch output;
    const Summary summary = solve_in(output.path, problem);
    const std::string log = contents(output / "log.txt");
    EXPECT_NE(log.find("It goes on with"), std::string::npos) << log;
    EXPECT_FALSE(summary.warns_of("do not stand for its band"));

    const Words given = problem + Words{"Task=evaluate", "Design/Expression=0.7"};
    const Summary alone = solve(given);
    const Summary shared = solve(given, 3);
    EXPECT_GT(alone.size("/band/frequencies"), 6);
    EXPECT_EQ(shared.text("/band/frequencies"), alone.text("/band/frequencies"));
    EXPECT_NEAR(shared["/band/gain_db"], alone["/band/gain_db"], 0.01);
  }

  TEST(Band, AnInterruptedRunEndsAlike)
  {
    const Words problem = band_design + Words{"Receivers/Points=9, 0", "Validation/Samples=4"};
    const Summary whole = solve(problem);
    const Scratch output;
    int submissions = 0;
    // The time doubles, so that the first submission is too short on any machine, and a later one
    // long enough.
    for (int status = 3; status == 3 && submissions < 20; ++submissions)
      status =
        Process(cloak_command(problem + Words{"--restart", "Wall time=" + std::to_string(std::ldexp(
                                                                            0.01, submissions))},
                              output.path))
          .finish()
          .status;
    EXPECT_GT(submissions, 1);
    const Summary resumed(output.path);
    for (const char *name : {"/band/gain_db", "/band/insertion_loss_db"})
      EXPECT_NEAR(resumed[name], whole[name], 1e-3);
  }

  TEST(Band, BadSettingsAreRefused)
  {
    for (const char *band : {"2, 1", "1", "1, 2, 3", "octave", "octave -3", "0, 1", "0,9, 1,1"})
      expect_refusal({text("Waves/Band=", band)}, {"Waves/Band", "third octave"});
    expect_refusal({"Waves/Spectrum=pink"}, {"Waves/Band"});
    expect_refusal({"Waves/Band=1, 2", "Waves/Weights=1, 2"}, {"Waves/Weights", "direction"});
    const Scratch folder;
    expect_refusal({"Waves/Band=1, 2",
                    "Waves/Spectrum=" + folder.write("s.csv", "frequency,level\n1,0\n1.5,3\n")},
                   {"do not cover the band"});
  }

  TEST(InterpolatedSweep, HasTheSolvedValuesAndMissesNoSharpResonance)
  {
    const Words problem =
      ringing_disk + Words{"Sweep/Frequencies=0.15:0.001:0.5", "Receivers/Points=30, 5"};
    const Scratch quick;
    const Scratch whole;
    solve_in(quick.path, problem, 2);
    solve_in(whole.path, problem + Words{"Sweep/Tolerance=0"});
    const int n_solved = count_solved(contents(quick / "log.txt"));
    EXPECT_GT(n_solved, 0);
    EXPECT_LT(n_solved, 351 / 3);

    auto ours = read_csv(quick / "sweep.csv");
    auto solved = read_csv(whole / "sweep.csv");
    const std::vector<double> &power = solved["cross_section"];
    ASSERT_EQ(ours["frequency"], solved["frequency"]);
    double sharpest = 0;
    for (int i = 0; i < count(power); ++i)
    {
      EXPECT_NEAR(ours["cross_section"][i] / power[i], 1, 0.005) << i;
      EXPECT_NEAR(ours["target_strength_db"][i], solved["target_strength_db"][i], 0.02) << i;
      if (i > 0 && i + 1 < count(power))
        sharpest = std::max(sharpest, std::abs(2 * power[i] / (power[i - 1] + power[i + 1]) - 1));
    }
    // So a resonance is narrower than the sweep's step.
    EXPECT_GT(sharpest, 0.1);
    const auto levels = [](const Scratch &output)
    { return as_vector(read_csv(output / "receivers.csv")["level_db"]); };
    EXPECT_LT(Vector(std::abs(levels(quick) - levels(whole))).max(), 0.02);
  }
} // namespace cloak::test

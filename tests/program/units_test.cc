// A problem is the same in any unit of length, and is spoken of in the words that fit it.
#include <support/program.h>

#include <cloak/base/errors.h>

#include <gtest/gtest.h>

#include <cmath>
#include <iomanip>
#include <random>

namespace cloak::test
{
  namespace
  {
    /// Settings whose values are lengths.
    using Lengths = std::vector<std::pair<std::string, double>>;

    Words scaled(const Lengths &lengths, const double scale)
    {
      Words words;
      for (const auto &[key, length] : lengths)
        words.push_back(
          text(key, "=", scale * length, key == "Objective/Target centre" ? ", 0" : ""));
      return words;
    }

    bool mentions(const std::string &path, const std::string &words)
    {
      return contents(path).find(words) != std::string::npos;
    }
  } // namespace

  TEST(Units, AProblemScaledByAThousandGivesTheScaledResult)
  {
    std::mt19937 random(24);
    const auto between = [&](const double least, const double most)
    { return least + (most - least) * static_cast<double>(random() % 20) / 20; };
    const Words steps{"Objective/Eigenvalues=6", "Objective/Oversampling=4",
                      "Optimizer/Iterations=3", "Optimizer/Starts=2", "Validation/Samples=4"};
    const std::vector<std::pair<Words, Lengths>> kinds{
      {{}, {}},
      {{"Objective/Goal=focus"},
       {{"Objective/Target centre", 1.25}, {"Objective/Target radius", 0.2}}},
      {{"Objective/Risk=CVaR", "Optimizer/Method=Newton-CG", "Optimizer/Starts=1"},
       {{"Design/Minimum feature size", 0.3}}},
      {axial, {}},
      {{"Design/Material=solid parts", "Task=evaluate", "Optimizer/Starts=1"},
       {{"Uncertainty/Standard deviation", 0.004}}}};
    for (const auto &[words, more_lengths] : kinds)
    {
      Lengths lengths{{"Waves/Sound speed", 1},
                      {"Geometry/Obstacle radius", between(0.2, 0.4)},
                      {"Geometry/Cloak radius", between(0.8, 1)},
                      {"Geometry/Half width", 1.5},
                      {"Uncertainty/Correlation length", between(0.6, 1)}};
      lengths.insert(lengths.end(), more_lengths.begin(), more_lengths.end());
      const bool has_parts = !words.empty() && words[0] == "Design/Material=solid parts";
      const auto solve_at = [&, &kind = words](const double scale)
      {
        return solve(
          steps +
          Words{
            "Uncertainty/Standard deviation=0.05",
            text("Design/Expression=",
                 has_parts ? text(0.1 * scale, " - sqrt(x^2 + (y - ", 0.6 * scale, ")^2)") : "")} +
          kind + scaled(lengths, scale));
      };
      const Summary unit = solve_at(1);
      for (const double scale : {1000., 0.001})
      {
        const Summary other = solve_at(scale);
        const double measure = std::pow(scale, words == axial ? 3 : 2);
        // Gmsh's mesh feels the last digit of a corner.
        const double tolerance = has_parts ? 0.01 : 1e-4;
        for (const char *figure :
             {"/objective", "/waves/0/Q", "/waves/0/mean", "/waves/0/validation/mean"})
          EXPECT_NEAR(other[figure] / measure / unit[figure], 1, tolerance)
            << figure << " at " << scale << " for " << ::testing::PrintToString(words);
        EXPECT_NEAR(other["/waves/0/variance"] / (measure * measure) / unit["/waves/0/variance"], 1,
                    10 * tolerance);
        EXPECT_EQ(other.size("/warnings"), unit.size("/warnings")) << other.text("/warnings");
      }
    }
  }

  TEST(Units, ARestartKeepsTheVarianceWeightOfItsCheckpoint)
  {
    const Words in_millimetres = tiny_problem() +
                                 scaled({{"Waves/Sound speed", 1},
                                         {"Geometry/Obstacle radius", 1},
                                         {"Geometry/Cloak radius", 2},
                                         {"Geometry/Half width", 3},
                                         {"Uncertainty/Correlation length", 1}},
                                        1000) +
                                 Words{"Uncertainty/Standard deviation=0.02"};
    for (const auto &[first, weight] : {std::pair("", 1 / 2500. / 2500.), {"1", 1.}})
    {
      const Scratch output;
      solve_in(output.path, in_millimetres + Words{text("Objective/Variance weight=", first),
                                                   "Optimizer/Iterations=1"});
      const Summary continued = solve_in(output.path, in_millimetres + Words{"--restart"});
      EXPECT_NEAR((continued["/waves/0/risk"] - continued["/waves/0/mean"]) /
                    continued["/waves/0/variance"] / weight,
                  1, 1e-6);
      EXPECT_TRUE(mentions(output / "log.txt", "as in the checkpoint"));
    }
  }

  TEST(Units, DefaultsThatDoNotFitTheProblemAreNamed)
  {
    const Words in_metres = tiny_problem() + Words{"Task=evaluate"} +
                            scaled({{"Waves/Sound speed", 1},
                                    {"Geometry/Obstacle radius", 1},
                                    {"Geometry/Cloak radius", 2},
                                    {"Geometry/Half width", 3}},
                                   0.01);
    EXPECT_TRUE(solve(in_metres).warns_of("Uncertainty/Gamma = 10, Uncertainty/Delta = 50"));
    EXPECT_FALSE(solve(tiny_problem() + Words{"Task=evaluate", "Waves/Frequencies=0.05",
                                              "Discretization/Cloak cells per wavelength=60"})
                   .warns_of("defaults"));

    const Words bubble{"Task=scatter",
                       "Waves/Sound speed=1480",
                       "Waves/Frequencies=100",
                       "Geometry/Obstacle condition=fluid",
                       "Geometry/Obstacle density=1.2",
                       "Geometry/Obstacle sound speed=343"};
    EXPECT_TRUE(solve(bubble).warns_of("Waves/Density is not given"));
    EXPECT_EQ(solve(bubble + Words{"Waves/Density=1000"}).text("/warnings"), "[]");
  }

  TEST(Units, ATargetStrengthNamesItsReference)
  {
    const Scratch output;
    const Words ball = axial + Words{"Task=scatter", "Waves/Frequencies=20000"};
    const Summary metres =
      solve(ball + Words{"Geometry/Length unit=m", "Geometry/Obstacle radius=0.01",
                         "Waves/Sound speed=1480"});
    const Summary millimetres =
      solve_in(output.path, ball + Words{"Geometry/Length unit=mm", "Geometry/Obstacle radius=10",
                                         "Waves/Sound speed=1480000"});
    const double strength = metres["/waves/0/target_strength_db"];
    EXPECT_NEAR(millimetres["/waves/0/target_strength_db"], strength + 60, 1e-6);
    EXPECT_NEAR(millimetres["/waves/0/target_strength_db_re_1m2"], strength, 1e-6);
    EXPECT_NEAR(millimetres["/waves/0/bare_target_strength_db_re_1m2"], strength, 1e-6);
    for (const char *file : {"log.txt", "report.html"})
      EXPECT_TRUE(
        mentions(output / file, text(std::fixed, std::setprecision(2), strength, " dB re 1 m²")))
        << file;
  }

  TEST(Units, AnStlFileInMetresIsWarnedOfButCastsNoDoubt)
  {
    const Scratch output;
    const Summary summary =
      solve_in(output.path,
               {"Task=evaluate", "Objective/Approximation=deterministic", "Geometry/Length unit=m",
                "Geometry/Obstacle radius=0.3", "Geometry/Cloak radius=1",
                "Geometry/Half width=1.5", "Design/Material=solid parts", "Waves/Sound speed=343",
                "Waves/Frequencies=343", "Design/Expression=0.12 - sqrt((x - 0.6)^2 + y^2)"});
    EXPECT_TRUE(summary.warns_of("scale it by 1000"));
    EXPECT_TRUE(mentions(output / "report.html", "scale it by 1000"));
    EXPECT_TRUE(mentions(output / "report.html", "No check raised a doubt."));
  }

  TEST(Units, ALensIsSpokenOfAsALensAndASourceByItsPlace)
  {
    const Scratch output;
    solve_in(output.path, tiny_problem() +
                            Words{"Geometry/Obstacle radius=0",
                                  "Objective/Approximation=deterministic", "Objective/Goal=focus",
                                  "Objective/Target centre=2.5, 0", "Objective/Target radius=0.3",
                                  "Waves/Point sources=-5, 1", "Sweep/Frequencies=0.3:0.05:0.45"});
    for (const char *words :
         {"For the source at (-5, 1) the lens is within 3 dB", "gain, dB", "total, with lens"})
      EXPECT_TRUE(mentions(output / "report.html", words)) << words;
    for (const char *words : {"At angle", "obstacle is grey", "reduction", "10 dB", "with cloak"})
      EXPECT_FALSE(mentions(output / "report.html", words)) << words;
  }

  TEST(Units, ASizeOfTheCloakThatIsNotReadIsNamed)
  {
    const Words outline =
      tiny_problem() + Words{"Task=evaluate", "Objective/Approximation=deterministic",
                             "Geometry/Shape=outline",
                             "Geometry/Outline files=" + source_path("meshes/wall.dat")};
    EXPECT_TRUE(solve(outline).warns_of("Geometry/Cloak radius is not read"));
    EXPECT_FALSE(solve(outline + Words{"Geometry/Cloak shape=circle"}).warns_of("is not read"));
  }
} // namespace cloak::test

#include <cloak/base/dense.h>
#include <cloak/base/errors.h>
#include <support/program.h>

#include <gtest/gtest.h>

#include <cmath>
#include <filesystem>

// Runs whose result would be wrong, or other than it seems, must say so.
namespace cloak::test
{
  namespace
  {
    const Words small_problem{"Geometry/Cloak radius=2", "Geometry/Half width=3",
                              "Waves/Frequencies=0.4",   "Objective/Approximation=deterministic",
                              "Optimizer/Iterations=2",  "Adaptivity/Estimate error=false"};
    const Words small_evaluation = small_problem + Words{"Task=evaluate"};

    void expect_warning(const Words &settings, const std::string &words)
    {
      const std::string warnings = solve(settings).text("/warnings");
      EXPECT_NE(warnings.find(words), std::string::npos) << warnings;
    }

    /// Two layers around the unit disk, on an arc of so many degrees.
    std::string layers(const double scale, const int degrees)
    {
      std::string table = "x,y,tau\n";
      for (int angle = 0; angle < degrees; angle += 3)
        for (const double radius : {1.25, 1.75})
          table += text(scale * radius * std::cos(angle / 57.3), ',',
                        scale * radius * std::sin(angle / 57.3), ',', radius / 10, '\n');
      return table;
    }
  } // namespace

  TEST(Doubts, TheRunsOwnCheckNoticesAReflectingPmlAtAnyFrequency)
  {
    for (const char *frequency : {"Waves/Frequencies=0.4", "Waves/Frequencies=0.05"})
    {
      EXPECT_LT(solve(small_evaluation + Words{frequency})["/waves/0/mismatch"], 0.003);
      expect_warning(small_evaluation + Words{frequency, "Discretization/PML reflection=0.4"},
                     "its own check");
    }
  }

  TEST(Doubts, ADesignThatDoesWorseThanNone)
  {
    expect_warning(tiny_problem() + Words{"Design/Lower bound=0.29", "Design/Upper bound=0.3",
                                          "Design/Expression=0.3"},
                   "worse than no cloak");
  }

  TEST(Doubts, GivenCellsThatAreTooCoarseForTheMaterialOrTheFeatures)
  {
    const Words cells{"Discretization/Cloak cells per wavelength=8"};
    expect_warning(small_evaluation + cells + Words{"Design/Expression=x > 0 ? 1.1 : 0"},
                   "too coarse for its material");
    expect_warning(small_problem + cells + Words{"Design/Lowest sound speed=0.3"},
                   "too coarse for its material");
    expect_warning(small_problem + cells + Words{"Design/Minimum feature size=0.3"},
                   "Cloak cells per wavelength = 17");
  }

  TEST(Doubts, BlankCellsFollowTheFeatureSizeAndNestInThoseWithout)
  {
    const Scratch output;
    const Summary plain = solve_in(output.path, small_problem);
    const Summary fine = solve(small_evaluation + Words{"Design/Minimum feature size=0.4",
                                                        "Design/File=" + output / "design.csv"});
    EXPECT_EQ(fine["/unknowns/design"], 4 * plain["/unknowns/design"]);
    EXPECT_NEAR(fine["/penalty"] / plain["/penalty"], 1, 1e-4);
    EXPECT_EQ(fine.text("/warnings"), "[]");
    expect_warning(small_evaluation + Words{"Discretization/Cloak cells per wavelength=5",
                                            "Design/File=" + output / "design.csv"},
                   "other cells");
    expect_refusal(small_evaluation +
                     Words{"Geometry/Cloak radius=2.9", "Design/File=" + output / "design.csv"},
                   {"does not cover"});
    expect_warning(small_evaluation +
                     Words{"Geometry/Cloak radius=1.3", "Design/File=" + output / "design.csv"},
                   "rows outside the cloak");
  }

  TEST(Doubts, ADesignTableMustCoverTheCloak)
  {
    const Scratch files;
    const auto with = [&](const std::string &table)
    { return small_evaluation + Words{"Design/File=" + files.write("layers.csv", table)}; };
    EXPECT_EQ(solve(with(layers(1, 360))).text("/warnings"), "[]");
    expect_refusal(with(layers(1000, 360)),
                   {"layers.csv", "does not cover", "1750", "the cloak from"}, 2);
    expect_refusal(with(layers(1000, 360) + "0,0,0\n"), {"does not cover"});
    expect_refusal(with(layers(0.01, 360)), {"does not cover"});
    expect_refusal(with(layers(1, 180)), {"does not cover"});
  }

  TEST(Doubts, AFinishedDesignIsEvaluatedWithoutTheStartsNoise)
  {
    const Scratch output;
    const Words noisy{"Design/Random deviation=0.03", "Design/Upper bound=1"};
    const Summary optimized = solve_in(output.path, small_problem + noisy);
    EXPECT_NEAR(solve(small_evaluation + noisy +
                      Words{"Design/File=" + output / "design.csv"})["/waves/0/Q"] /
                  optimized["/waves/0/Q"],
                1, 1e-9);
  }

  TEST(Doubts, OnlyADesignOfTwoValuesIsExportedAsTwoMaterials)
  {
    for (const auto &[design, is_exported] :
         {std::pair("0.2 * x", false), {"x > 0 ? 0.5 : -0.5", true}})
    {
      const Scratch output;
      const Summary summary =
        solve_in(output.path, small_evaluation + Words{"Design/Two materials=true",
                                                       text("Design/Expression=", design)});
      EXPECT_EQ(std::filesystem::exists(output / "materials.dxf"), is_exported);
      EXPECT_EQ(summary.size("/warnings"), is_exported ? 0 : 1);
    }
  }

  TEST(Doubts, SamplesThatContradictTheExpansion)
  {
    const Words noisy =
      tiny_problem() + Words{"Task=evaluate", "Objective/Eigenvalues=30",
                             "Uncertainty/Correlation length=2", "Validation/Samples=200"};
    expect_warning(noisy + Words{"Uncertainty/Standard deviation=0.2"}, "samples contradict");
    EXPECT_FALSE(
      solve(noisy + Words{"Uncertainty/Standard deviation=0.01"}).warns_of("contradict"));
  }

  TEST(Doubts, ASweepThatFallsBetweenTheDesignsFrequencies)
  {
    const Words shield =
      small_problem + Words{"Geometry/Half width=4",        "Geometry/Cloak radius=3",
                            "Objective/Goal=shield",        "Objective/Target centre=3.6, 0",
                            "Objective/Target radius=0.05", "Optimizer/Iterations=40",
                            "Optimizer/Starts=1",           "Objective/Penalty weight=0"};
    const Scratch output;
    const Summary apart = solve_in(
      output.path, shield + Words{"Waves/Frequencies=0.7, 0.9", "Sweep/Frequencies=0.7:0.05:0.9"});
    EXPECT_TRUE(apart.warns_of("sweep contradicts"));
    auto sweep = read_csv(output / "sweep.csv");
    EXPECT_NEAR(
      apart["/sweep_band/mean_gain_db"],
      10 * std::log10(as_vector(sweep.at("bare_Q")).sum() / as_vector(sweep.at("Q")).sum()), 1e-6);
    EXPECT_FALSE(
      solve(shield + Words{"Waves/Frequencies=0.4, 0.402", "Sweep/Frequencies=0.4:0.001:0.402"})
        .warns_of("sweep contradicts"));
  }

  TEST(Doubts, TooFewSamples)
  {
    expect_warning(tiny_problem() + Words{"Objective/Approximation=control variate"},
                   "too few to trust");
  }

  TEST(Doubts, APreconditionerThatTheMemoryCuts)
  {
    const Words many = small_problem + Words{"Waves/Angles=0:15:345", "Optimizer/Iterations=1",
                                             "Discretization/Domain=box"};
    EXPECT_EQ(solve(many).text("/warnings"), "[]");
    expect_warning(many + Words{"Solver/Memory limit=0.21"}, "Preconditioner rank = ");
  }

  TEST(Doubts, TheVariancesOfSeveralWavesAreCalledTheirSum)
  {
    const Scratch output;
    solve_in(output.path, tiny_problem() + Words{"Task=evaluate", "Waves/Angles=0, 90"});
    EXPECT_NE(contents(output / "log.txt").find("the sum of the waves' variances"),
              std::string::npos);
  }
} // namespace cloak::test

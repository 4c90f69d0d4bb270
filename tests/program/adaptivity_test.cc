#include <cloak/base/numbers.h>

#include <support/program.h>
#include <support/series.h>

#include <gtest/gtest.h>

#include <filesystem>

namespace cloak::test
{
  namespace
  {
    const CoatedBall coated_disk{2, 1, 2, 3, 0.5, 0, 0.1, 0, false, {}};
    const Words study =
      coated_disk.settings() + Words{"Task=refinement study", "Adaptivity/Cycles=4",
                                     "Discretization/Cells per wavelength=3",
                                     "Discretization/Cloak cells per wavelength=3"};
  } // namespace

  TEST(Adaptivity, TheEstimateTracksTheTrueErrorAsItFalls)
  {
    const Scratch output;
    const Summary summary = solve_in(output.path, study);
    auto table = read_csv(output / "convergence.csv");
    const double exact = Series(coated_disk).q();
    ASSERT_EQ(summary.size("/cycles"), 5);
    for (int cycle = 1; cycle < 5; ++cycle)
      EXPECT_NEAR(std::log2(table["estimated_error"][cycle] / std::abs(table["Q"][cycle] - exact)),
                  0, 1)
        << "cycle " << cycle;
    EXPECT_GT(std::abs((table["Q"][0] - exact) / (summary["/cycles/4/Q"] - exact)), 20);
    EXPECT_TRUE(std::filesystem::exists(output / "cycle-4.pvtu"));
  }

  TEST(Adaptivity, TheEstimateHoldsAtAnOptimizedDesignAndWarnsOfIt)
  {
    const Scratch output;
    const Words coarse =
      tiny_problem() + Words{"Objective/Approximation=deterministic", "Objective/Penalty weight=0",
                             "Discretization/Cells per wavelength=3"};
    const Summary optimized =
      solve_in(output.path, coarse + Words{"Optimizer/Iterations=60", "Optimizer/Tolerance=0",
                                           "Adaptivity/Estimate error=true"});
    const Summary finer = solve(
      coarse + Words{"Task=refinement study", "Adaptivity/Strategy=uniform", "Adaptivity/Cycles=1",
                     "Discretization/Degree=3", "Design/File=" + output / "design.csv"});
    EXPECT_NEAR(std::log(optimized["/cycles/0/estimated_error"] /
                         std::abs(finer["/waves/0/Q"] - optimized["/waves/0/Q"])),
                0, std::log(3));
    EXPECT_NE(optimized.text("/warnings").find("exploiting the mesh"), std::string::npos);
  }

  TEST(Adaptivity, ToleranceUnknownsAndMemoryEachEndTheCycles)
  {
    const Summary accurate = solve(study + Words{"Adaptivity/Tolerance=0.002"});
    const std::string last = "/cycles/" + std::to_string(accurate.size("/cycles") - 1);
    EXPECT_LT(accurate.size("/cycles"), 5);
    EXPECT_LT(accurate[last + "/estimated_error"], 0.002 * accurate[last + "/Q"]);

    const Summary small = solve(study + Words{"Adaptivity/Maximum unknowns=12000"});
    EXPECT_GT(small.size("/cycles"), 1);
    EXPECT_LT(small["/unknowns/state"], 12000);

    const Summary cramped =
      solve(study + Words{"Adaptivity/Strategy=uniform", "Solver/Memory limit=0.25"});
    EXPECT_GT(cramped.size("/cycles"), 0);
    EXPECT_LT(cramped.size("/cycles"), 5);
    EXPECT_NE(cramped.text("/warnings").find("The finished ones are kept"), std::string::npos);
  }

  TEST(Adaptivity, TheToleranceIsAShareOfQAndNotOfItsMean)
  {
    // The noise scatters far more than this faint layer.
    const Words faint =
      tiny_problem() + Words{"Task=refinement study", "Geometry/Obstacle radius=0",
                             "Design/Expression=1e-4", "Adaptivity/Cycles=1"};
    const Summary first = solve(faint);
    const double error = first["/cycles/0/estimated_error"];
    ASSERT_GT(first["/cycles/0/mean"], 10 * first["/cycles/0/Q"]);
    EXPECT_EQ(solve(faint + Words{"Adaptivity/Tolerance=" +
                                  std::to_string(0.5 * error / first["/cycles/0/Q"])})
                .size("/cycles"),
              2);
  }

  TEST(Adaptivity, AnEvaluationEstimatesItsErrorUnlessToldNotTo)
  {
    EXPECT_EQ(solve(coated_disk.settings() + Words{"Adaptivity/Estimate error=false"})
                .text("/cycles/0/estimated_error"),
              "null");
    const Summary summary = solve(coated_disk.settings());
    EXPECT_NEAR(std::log2(summary["/cycles/0/estimated_error"] /
                          std::abs(summary["/waves/0/Q"] - Series(coated_disk).q())),
                0, 1);
  }

  TEST(Adaptivity, TheEstimateSeesTheErrorAtATargetsEdge)
  {
    // In the empty host the pressure has the amplitude 1, so Q is the target's area.
    // The edge cuts the cells at random, so a single error may be small by chance.
    double error = 0;
    double unseen = 0;
    for (const double radius : {0.07, 0.11, 0.15, 0.19})
    {
      const Summary summary =
        solve({"Task=evaluate", "Objective/Approximation=deterministic", "Design/Expression=0",
               "Geometry/Obstacle radius=0", "Geometry/Cloak radius=1", "Geometry/Half width=2.5",
               "Objective/Goal=focus", "Objective/Target centre=1.7, 0.1",
               "Objective/Target radius=" + std::to_string(radius), "Discretization/Degree=5",
               "Discretization/Cells per wavelength=3"});
      const double area = pi * radius * radius;
      error += std::abs(summary["/waves/0/Q"] - area);
      unseen += std::abs(summary["/cycles/0/Q_at_higher_degree"] - area);
    }
    EXPECT_LT(unseen, 0.5 * error);
  }

  TEST(Adaptivity, EachCycleOfABareBodyHasItsEchoAndItsLevel)
  {
    const Scratch output;
    const Words body{"Task=scatter", "Receivers/Points=9, 1", "Adaptivity/Strategy=uniform",
                     "Discretization/Degree=2", "Discretization/Cells per wavelength=4"};
    const Summary first = solve_in(output.path, body + Words{"Adaptivity/Cycles=1"});
    // The earlier cycles come back from the checkpoint.
    const Summary second = solve_in(output.path, body + Words{"Adaptivity/Cycles=2", "--restart"});
    for (const auto &[cycle, last] : {std::pair("/cycles/1/", &first), {"/cycles/2/", &second}})
    {
      EXPECT_NEAR(second[std::string(cycle) + "target_strength_db"],
                  (*last)["/waves/0/target_strength_db"], 1e-6);
      EXPECT_NEAR(second[std::string(cycle) + "level_db"], (*last)["/receivers/0/level_db"], 1e-6);
    }
    EXPECT_EQ(second["/cycles/0/level_db"], first["/cycles/0/level_db"]);
    EXPECT_NE(contents(output / "log.txt").find("order  target strength"), std::string::npos);
  }

  TEST(Adaptivity, DerivativesPassWithHangingNodesInTheCloak)
  {
    for (const auto &[dimension, ranks] : {std::pair(2, 1), {2, 3}, {3, 3}})
    {
      const Words settings =
        tiny_problem(dimension) +
        Words{"Task=check derivatives",
              "Design/Expression=0.1 * sin(x + y)",
              "Adaptivity/Cycles=1",
              dimension == 2 ? "Adaptivity/Refine fraction=0.95" : "Adaptivity/Refine fraction=0.5",
              "Objective/Approximation=control variate",
              "Solver/Ranks per group=" + std::to_string(ranks)};
      const Summary summary = solve(settings, ranks);
      const double growth =
        summary["/cycles/1/design_unknowns"] / summary["/cycles/0/design_unknowns"];
      EXPECT_TRUE(growth > 1 && growth < 1 << dimension) << growth;
      ASSERT_EQ(summary.size("/derivative_checks"), 5);
      for (int i = 0; i < 5; ++i)
        EXPECT_LT(summary["/derivative_checks/" + std::to_string(i) + "/relative_error"], 1e-4);
    }
  }

  TEST(Adaptivity, AnOptimizationGoesOnFromTheCarriedDesign)
  {
    const Scratch output;
    const Summary summary = solve_in(
      output.path, tiny_problem() + Words{"Adaptivity/Cycles=1", "Solver/Ranks per group=2"}, 2);
    const std::vector<double> objective = read_csv(output / "history.csv")["objective"];
    ASSERT_EQ(objective.size(), 10);
    EXPECT_NEAR(objective[5], objective[4], 0.02 * objective[0]);
    EXPECT_LT(summary["/cycles/1/objective"], summary["/cycles/0/objective"]);
  }
} // namespace cloak::test

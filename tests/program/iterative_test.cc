#include <support/program.h>

#include <gtest/gtest.h>

namespace cloak::test
{
  namespace
  {
    const Words block_iterative{"Solver/Method=block iterative"};
    const Words one_wavy_design{"Task=evaluate", "Objective/Approximation=deterministic",
                                "Design/Expression=0.15*sin(2*x)*cos(y)",
                                "Adaptivity/Estimate error=false"};
  } // namespace

  TEST(Iterative, TheStepsAreFewAndDoNotGrowWithTheRanks)
  {
    const Words settings = one_wavy_design + block_iterative + Words{"Solver/Tolerance=1e-6"};
    const Summary two = solve(settings, 2);
    const Summary nine = solve(settings, 9);
    EXPECT_LE(two["/most_krylov_steps"], 12);
    EXPECT_LE(nine["/most_krylov_steps"], two["/most_krylov_steps"] + 1);
    EXPECT_EQ(nine["/ranks_per_group"], 9);
    EXPECT_NEAR(nine["/waves/0/Q"] / solve(one_wavy_design)["/waves/0/Q"], 1, 1e-5);
    EXPECT_LE(solve(settings + Words{"Waves/Frequencies=3"})["/most_krylov_steps"], 16);
  }

  TEST(Iterative, AnOptimizationReachesTheSameObjectiveWithFewerStepsThanAFixedTolerance)
  {
    const Words settings =
      tiny_problem() + Words{"Objective/Approximation=linear", "Optimizer/Iterations=12"};
    const Summary direct = solve(settings);
    const Summary loose = solve(settings + block_iterative);
    const Summary fixed = solve(settings + block_iterative + Words{"Solver/Tolerance=1e-8"});
    EXPECT_NEAR(loose["/objective"] / direct["/objective"], 1, 0.01);
    EXPECT_LT(loose["/krylov_steps"], fixed["/krylov_steps"]);
    EXPECT_LT(loose["/factorizations"], direct["/factorizations"]);
  }

  TEST(Iterative, ItsDerivativesAreExact)
  {
    expect_exact_derivatives(tiny_problem() + block_iterative +
                             Words{"Objective/Eigenvalues=2", "Objective/Oversampling=0"});
  }

  TEST(Iterative, ABlankMethodTakesItWhereTheFactorsDoNotFitAndSaysSo)
  {
    const Words settings =
      one_wavy_design + Words{"Dimension=3", "Geometry/Cloak radius=2", "Waves/Frequencies=0.7",
                              "Adaptivity/Estimate error=true", "Adaptivity/Cycles=0"};
    const Summary roomy = solve(settings);
    EXPECT_EQ(roomy["/most_krylov_steps"], 0);

    const Scratch output;
    const Words limit{"Solver/Memory limit=0.5"};
    const Summary tight = solve_in(output.path, settings + limit);
    EXPECT_NE(contents(output / "log.txt").find("Solver: block iterative, since direct would need"),
              std::string::npos);
    EXPECT_NEAR(tight["/waves/0/Q"] / roomy["/waves/0/Q"], 1, 1e-6);
    expect_refusal(settings + limit + Words{"Solver/Method=direct"},
                   {"too large", "Solver/Method"});
  }

  TEST(Iterative, SolidPartsAreValidatedAndSweptAsWithTheDirectSolver)
  {
    const Words settings = tiny_problem() + Words{"Design/Material=solid parts",
                                                  "Uncertainty/Standard deviation=0.01",
                                                  "Uncertainty/Correlation length=1",
                                                  "Design/Minimum feature size=0.25",
                                                  "Optimizer/Iterations=2",
                                                  "Validation/Samples=3",
                                                  "Sweep/Frequencies=0.3, 0.45",
                                                  "Adaptivity/Estimate error=true",
                                                  "Adaptivity/Cycles=0"};
    const Summary direct = solve(settings);
    const Summary iterative = solve(settings + block_iterative, 2);
    for (const char *figure : {"/waves/0/Q", "/waves/0/mean", "/waves/0/validation/mean"})
      EXPECT_NEAR(iterative[figure] / direct[figure], 1, 1e-3) << figure;
  }

  TEST(LargeIterative, InThreeDimensionsItMatchesTheSeriesInHalfTheMemory)
  {
    const Words settings = one_wavy_design + Words{"Dimension=3", "Design/Expression=0.1"};
    const Scratch output;
    const auto run = [&](const Words &method)
    {
      EXPECT_EQ(Process(cloak_command(settings + method, output.path)).finish(600).status, 0);
      return Summary(output.path);
    };
    const Summary direct = run({});
    const Summary iterative = run(block_iterative);
    EXPECT_NEAR(iterative["/waves/0/cross_section"] / 93.473670, 1, 0.01);
    EXPECT_LE(iterative["/most_krylov_steps"], 20);
    EXPECT_LT(iterative["/peak_memory_mb"], 0.5 * direct["/peak_memory_mb"]);
  }
} // namespace cloak::test

#include <cloak/output/archive.h>
#include <support/program.h>

#include <gtest/gtest.h>
#include <unistd.h>

#include <csignal>
#include <filesystem>
#include <random>

namespace cloak::test
{
  namespace
  {
    const Words restart{"--restart"};
    /// With enough eigenvalues that the early iterations use fewer.
    const Words job =
      tiny_problem() + Words{"Optimizer/Iterations=12", "Objective/Eigenvalues=20",
                             "Optimizer/Early iterations=8", "Optimizer/Tolerance=0"};

    std::string row(const int iteration)
    {
      return "\n" + std::string(iteration < 10 ? 8 : 7, ' ') + std::to_string(iteration) + " ";
    }

    void expect_same_end(const Summary &resumed, const Summary &whole)
    {
      EXPECT_NEAR(resumed["/objective"] / whole["/objective"], 1, 1e-6);
      EXPECT_EQ(resumed["/iterations"], whole["/iterations"]);
    }
  } // namespace

  TEST(Restart, ASignalOnTwoRanksIsResumedOnThree)
  {
    const Words settings = job + Words{"Adaptivity/Cycles=1"};
    const Summary whole = solve(settings);
    for (const auto &[signal, iteration] : {std::pair(SIGTERM, 1), {SIGINT, 9}, {SIGUSR1, 14}})
    {
      const Scratch output;
      Process first(cloak_command(settings + Words{"Solver/Ranks per group=2"}, output.path, 2));
      ASSERT_TRUE(first.wait_for_output(row(iteration)));
      first.send_to_ranks(signal);
      ASSERT_EQ(first.finish().status, 3);
      EXPECT_EQ(Summary(output.path).text("/status"), "interrupted");
      EXPECT_FALSE(read_csv(output / "design.csv").empty());
      expect_same_end(solve_in(output.path,
                               settings + restart +
                                 Words{signal == SIGINT ? "Solver/Ranks per group=1"
                                                        : "Solver/Ranks per group=3"},
                               3),
                      whole);
      EXPECT_EQ(read_csv(output / "history.csv")["iteration"].size(), 26);
    }
  }

  TEST(Restart, RunsThatAreKilledAtRandomMomentsEndAlike)
  {
    const Words settings =
      job + Words{"Adaptivity/Cycles=1", "Adaptivity/Refine fraction=0.3"} + restart;
    const Summary whole = solve(settings);
    for (unsigned int seed = 0; seed < 4; ++seed)
    {
      const Scratch output;
      Process first(cloak_command(settings, output.path));
      ASSERT_TRUE(first.wait_for_output("starts afresh"));
      std::mt19937 engine(seed);
      usleep(static_cast<useconds_t>(
        1e6 * std::uniform_real_distribution<>(0, whole["/seconds/total"])(engine)));
      first.send(SIGKILL);
      first.finish();
      SCOPED_TRACE(seed);
      expect_same_end(solve_in(output.path, settings), whole);
    }
  }

  TEST(Restart, EveryMethodContinuesToALargerIterationLimit)
  {
    for (const Words &method :
         {Words(), Words{"Optimizer/Method=Newton-CG"},
          Words{"Objective/Approximation=sample average", "Objective/Risk=CVaR",
                "Objective/CVaR level=0.6"},
          Words{"Waves/Frequencies=0.3, 0.4", "Objective/Wave combination=worst",
                "Design/Minimum feature size=0.5"}})
    {
      const Scratch output;
      solve_in(output.path, job + method + Words{"Optimizer/Iterations=3"}, 2);
      expect_same_end(solve_in(output.path, job + method + restart), solve(job + method));
    }
  }

  TEST(Restart, TheWallTimeStopsEachSubmissionAfterSomeProgress)
  {
    const Scratch output;
    const Words settings =
      job + restart + Words{"Design/Two materials=true", "Design/Threshold stages=3"};
    EXPECT_EQ(
      Process(cloak_command(settings + Words{"Wall time=0.001"}, output.path, 2)).finish().status,
      3);
    expect_same_end(solve_in(output.path, settings), solve(settings));
  }

  TEST(Restart, AChangedProblemIsRefusedByName)
  {
    const Scratch output;
    solve_in(output.path, tiny_problem());
    const std::string design = contents(output / "design.csv");
    expect_one_message(
      Process(
        cloak_command(tiny_problem() + restart + Words{"Uncertainty/Delta=40"}, output.path, 2))
        .finish(),
      2, {"Uncertainty/Delta", "50", "40"});
    EXPECT_EQ(contents(output / "design.csv"), design);
  }

  TEST(Restart, ADamagedCheckpointFallsBackOnTheOneBefore)
  {
    const Summary whole = solve(job);
    for (const bool truncate : {true, false})
    {
      const Scratch output;
      solve_in(output.path, job + Words{"Optimizer/Iterations=5"});
      std::string bytes = contents(output / "checkpoint.bin");
      ++bytes[bytes.size() / 2];
      output.write("checkpoint.bin", truncate ? bytes.substr(0, bytes.size() / 3) : bytes);
      const Summary resumed = solve_in(output.path, job + restart, 2);
      expect_same_end(resumed, whole);
      EXPECT_NE(resumed.text("/warnings").find("truncated or corrupt"), std::string::npos);
    }
  }

  TEST(Restart, TheResolvedFileContinuesItsOwnRun)
  {
    const Scratch output;
    const Words blank{"Geometry/Cloak radius=2",
                      "Geometry/Half width=3",
                      "Waves/Frequencies=0.3",
                      "Objective/Approximation=linear",
                      "Adaptivity/Estimate error=false",
                      "Uncertainty/Standard deviation=0.02",
                      "Uncertainty/Correlation length=2",
                      "Design/Lowest sound speed=0.7",
                      "Optimizer/Starts=2",
                      "Optimizer/Iterations=2"};
    solve_in(output.path, blank);
    const Words resolved = restart + Words{output / "parameters.prm"};
    EXPECT_EQ(solve_in(output.path, resolved + Words{"Optimizer/Iterations=3"})["/iterations"], 3);
    expect_same_end(solve_in(output.path, blank + restart + Words{"Optimizer/Iterations=4"}),
                    solve(blank + Words{"Optimizer/Iterations=4"}));
    EXPECT_FALSE(std::filesystem::exists(output / "earlier-1"));
    expect_one_message(
      Process(cloak_command(resolved + Words{"Discretization/Degree=3"}, output.path)).finish(), 2,
      {"Discretization/Degree"});
  }

  TEST(Restart, AValidationGoesOnFromItsSamplesOnOtherRanks)
  {
    const Scratch output;
    const Words settings = tiny_problem() + Words{"Task=evaluate", "Waves/Frequencies=0.3, 0.4",
                                                  "Design/Expression=0.1 * x"};
    Process first(cloak_command(
      settings + Words{"Validation/Samples=100000", "Solver/Ranks per group=2"}, output.path, 2));
    ASSERT_TRUE(first.wait_for_output("Validating"));
    usleep(300000);
    first.send_to_ranks(SIGUSR1);
    ASSERT_EQ(first.finish().status, 3);
    const std::vector<double> done = Archive::read(output / "validation.bin").value().list("done");
    const Words more{"Validation/Samples=" + std::to_string(static_cast<int>(done.at(0)) + 45)};
    const Summary whole = solve(settings + more);
    const Summary resumed = solve_in(output.path, settings + more + restart, 3);
    for (const char *value :
         {"/waves/0/validation/mean", "/waves/1/validation/control_variate/variance"})
      EXPECT_NEAR(resumed[value] / whole[value], 1, 1e-6) << value;
    EXPECT_LT(solve_in(output.path, settings + more + restart)["/solves"], whole["/solves"] - 90);
  }

  TEST(Restart, AddingOnlyAValidationReportsTheCheckpointsMesh)
  {
    const Scratch output;
    const Summary first = solve_in(output.path, tiny_problem() + Words{"Adaptivity/Cycles=1"});
    const Summary again =
      solve_in(output.path, tiny_problem() + restart + Words{"Validation/Samples=4"});
    EXPECT_EQ(again["/unknowns/state"], first["/unknowns/state"]);
    EXPECT_EQ(read_csv(output / "convergence.csv")["state_unknowns"].back(),
              first["/unknowns/state"]);
    EXPECT_EQ(solve({output / "parameters.prm"})["/unknowns/state"], first["/unknowns/state"]);
  }

  TEST(EarlierRuns, KeepTheirDesignAndCanBeContinued)
  {
    const Scratch output;
    solve_in(output.path, tiny_problem());
    const std::string design = contents(output / "design.csv");
    solve_in(output.path, tiny_problem() + Words{"Task=evaluate", "Adaptivity/Cycles=1"});
    EXPECT_NE(contents(output / "log.txt").find(output / "earlier-1"), std::string::npos);
    solve_in(output.path, tiny_problem() + Words{"Task=evaluate"});
    EXPECT_FALSE(std::filesystem::exists(output / "convergence.csv"));
    EXPECT_TRUE(std::filesystem::exists(output / "earlier-2/convergence.csv"));
    EXPECT_EQ(contents(output / "earlier-1/design.csv"), design);
    const Words longer{"Optimizer/Iterations=6"};
    expect_same_end(
      solve_in(output / "earlier-1", Words{output / "earlier-1/parameters.prm"} + restart + longer),
      solve(tiny_problem() + longer));
  }
} // namespace cloak::test

#include <cloak/output/archive.h>

#include <support/program.h>

#include <gtest/gtest.h>

#include <csignal>

namespace cloak::test
{
  namespace
  {
    /// The faults strike in MUMPS, or count its calls.
    const Words short_job = tiny_problem() + Words{"Optimizer/Iterations=12",
                                                   "Optimizer/Tolerance=0", "Solver/Method=MUMPS"};
    constexpr double timeout = 60;
  } // namespace

  struct Fault
  {
    const char *test_name;
    std::string name;
    int group;
    std::string message;
  };

  class EachFault : public testing::TestWithParam<Fault>
  {
  };

  TEST_P(EachFault, EndsAllRanksWithOneMessageAndLeavesTheCheckpointWhole)
  {
    const Fault &fault = GetParam();
    const Scratch output;
    const Words settings =
      short_job + Words{"Solver/Ranks per group=" + std::to_string(fault.group)};
    expect_one_message(Process(cloak_command(settings, output.path, 2, fault.name)).finish(timeout),
                       1, {fault.message});
    EXPECT_TRUE(Archive::read(output / "checkpoint.bin"));
    EXPECT_NEAR(solve_in(output.path, short_job + Words{"--restart"})["/objective"] /
                  solve(short_job)["/objective"],
                1, 1e-6);
  }

  INSTANTIATE_TEST_SUITE_P(Failure, EachFault,
                           testing::ValuesIn(std::vector<Fault>{
                             {"OneRank", "error on one rank", 2, "Out of memory"},
                             {"FullDisk", "full disk", 1, "No space left"},
                             {"MumpsMemory", "no memory", 2, "error -13"},
                             {"Singular", "singular", 2, "singular"},
                             {"NaNInAGroup", "NaN", 2, "NaN"},
                             {"NaNInOneOfTwoGroups", "NaN", 1, "NaN"},
                             {"WrongSolution", "wrong solution", 1, "residual"}}),
                           [](const auto &instance) { return instance.param.test_name; });

  TEST(Failure, AKilledRankEndsTheJobWhichRestartsOnOtherRanks)
  {
    const Scratch output;
    const Words job = short_job + Words{"Solver/Method=direct"};
    const Outcome outcome =
      Process(cloak_command(job + Words{"Solver/Ranks per group=2"}, output.path, 2, "killed rank"))
        .finish(timeout);
    EXPECT_FALSE(outcome.timed_out);
    EXPECT_NE(outcome.status, 0);
    ASSERT_TRUE(Archive::read(output / "checkpoint.bin"));
    EXPECT_NEAR(
      solve_in(output.path, job + Words{"Solver/Ranks per group=5", "--restart"}, 5)["/objective"] /
        solve(job)["/objective"],
      1, 1e-6);
  }

  TEST(Failure, MumpsGetsMoreWorkspaceWhenItAsks)
  {
    const double objective = solve(short_job)["/objective"];
    for (const auto &[fault, group] : {std::pair("little workspace", "1"),
                                       {"little workspace to solve", "1"},
                                       {"little workspace to solve", "2"}})
    {
      const Scratch output;
      ASSERT_EQ(
        Process(cloak_command(short_job + Words{std::string("Solver/Ranks per group=") + group},
                              output.path, 2, fault))
          .finish(timeout)
          .status,
        0);
      EXPECT_NEAR(Summary(output.path)["/objective"] / objective, 1, 1e-6);
    }
  }

  TEST(Failure, NoLimitOnTheAddressSpaceHangsTheRun)
  {
    int n_results = 0;
    for (int megabytes = 400; megabytes < 20000 && n_results < 2; megabytes += 40)
    {
      const Scratch output;
      const Words limited{"env", "OPENBLAS_NUM_THREADS=1", "prlimit",
                          "--as=" + std::to_string(megabytes * 1000000L)};
      const Outcome outcome =
        Process(limited + cloak_command(short_job + Words{"Task=evaluate"}, output.path))
          .finish(timeout);
      n_results += outcome.status == 0 ? 1 : 0;
      EXPECT_FALSE(outcome.timed_out) << megabytes;
      // Below some limit the system cannot even load the program.
      if (outcome.status == 1 || outcome.status == 2)
      {
        EXPECT_NE(outcome.error.find("memory"), std::string::npos) << outcome.error;
      }
      else if (outcome.status != 0)
      {
        EXPECT_EQ(outcome.out, "") << megabytes;
      }
    }
    EXPECT_EQ(n_results, 2);
  }

  TEST(Failure, NoConvergenceGivesTheResidualAndARemedy)
  {
    const Scratch output;
    expect_one_message(Process(cloak_command(short_job + Words{"Solver/Method=block iterative",
                                                               "Solver/Iterations=3"},
                                             output.path, 2))
                         .finish(timeout),
                       1, {"relative residual is", "Solver/Iterations"});
  }

  TEST(Failure, AnOutputDirectoryThatCannotBeWritten)
  {
    const Scratch output;
    for (const std::string &path :
         {output.write("file", "") + "/below", std::string("/proc/self/cloak")})
      expect_one_message(Process(cloak_command(short_job, path, 2)).finish(timeout), 2,
                         {"Cannot write to the output directory"});
  }

  TEST(Failure, ASecondRunInTheSameDirectory)
  {
    const Scratch output;
    Process first(cloak_command(short_job + Words{"Validation/Samples=1000000"}, output.path));
    ASSERT_TRUE(first.wait_for_output("Validating"));
    const std::string checkpoint = contents(output / "checkpoint.bin");
    expect_one_message(Process(cloak_command(short_job, output.path, 2)).finish(timeout), 1,
                       {"Another run"});
    EXPECT_EQ(contents(output / "checkpoint.bin"), checkpoint);
    first.send(SIGTERM);
    EXPECT_EQ(first.finish(timeout).status, 3);
  }

  TEST(Failure, BadInputGetsOneMessageOnSeveralRanks)
  {
    expect_refusal({"Waves/Frequences=1"}, {"Did you mean 'Waves/Frequencies'"}, 3);
    expect_refusal({"Solver/Ranks per group=2"}, {"must divide"}, 3);
    expect_refusal({"Waves/Frequencies=1000"}, {"too large", "GB"}, 2);
    // Only one of the ranks has the cells on which this fails.
    expect_refusal(short_job + Words{"Design/Expression=sqrt(1.5 - x)", "Solver/Ranks per group=3"},
                   {"Design/Expression", "not finite"}, 3);
    expect_refusal(short_job + Words{"Objective/Eigenvalues=4000"}, {"more eigenvalues than"}, 2);
    expect_refusal(short_job + Words{"Objective/Goal=shield", "Objective/Target centre=1.5, 0"},
                   {"must lie in the host"});
    expect_refusal(short_job + Words{"Waves/Point sources=0.2, 0"},
                   {"lies in the cloak or the obstacle"});
  }
} // namespace cloak::test

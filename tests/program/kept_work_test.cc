// What a job on a cluster relies on: a stop loses nothing, and a wrong launch overwrites nothing.
#include <support/program.h>

#include <cloak/base/errors.h>

#include <gtest/gtest.h>

#include <csignal>
#include <filesystem>

namespace cloak::test
{
  TEST(KeptWork, ASweepGoesOnFromItsRowsOnAnyRanks)
  {
    const Words sweep{"Task=scatter", "Sweep/Frequencies=0.005:0.005:0.6", "Sweep/Angles=0, 30"};
    const Scratch whole;
    solve_in(whole.path, sweep);
    auto expected = read_csv(whole / "sweep.csv");

    const Scratch output;
    Process first(cloak_command(sweep, output.path));
    ASSERT_TRUE(first.wait_for_output("At degree"));
    first.send(SIGTERM);
    ASSERT_EQ(first.finish().status, 3);
    const std::size_t kept = read_csv(output / "sweep.csv").at("frequency").size();
    EXPECT_GT(kept, 0);
    EXPECT_LT(kept, 240);

    const Summary rest = solve_in(output.path, sweep + Words{"--restart"}, 2);
    EXPECT_NE(contents(output / "log.txt").find(text("Continuing after ", kept / 2, " of them")),
              std::string::npos);
    EXPECT_EQ(rest.text("/warnings"), "[]");
    for (const auto &[name, values] : read_csv(output / "sweep.csv"))
    {
      ASSERT_EQ(values.size(), 240);
      for (std::size_t i = 0; i < values.size(); ++i)
        EXPECT_NEAR(values[i], expected[name][i], 1e-6 * (1 + std::abs(values[i]))) << name;
    }

    // The rows of another body are of no use.
    solve_in(output.path, sweep + Words{"--restart", "Geometry/Obstacle radius=0.5"});
    EXPECT_LT(read_csv(output / "sweep.csv").at("cross_section").back(),
              0.6 * expected["cross_section"].back());
  }

  TEST(KeptWork, ASweepThatOutgrowsTheMemoryIsOnlyLeftOut)
  {
    const Scratch output;
    const Summary summary = solve_in(
      output.path, tiny_problem() +
                     Words{"Task=evaluate", "Objective/Approximation=deterministic",
                           "Adaptivity/Strategy=uniform", "Adaptivity/Cycles=2",
                           "Sweep/Frequencies=0.4", "Discretization/Cloak cells per wavelength=30",
                           "Discretization/Cells per wavelength=2", "Solver/Memory limit=0.7"});
    EXPECT_TRUE(summary.warns_of("The sweep was left out"));
    EXPECT_EQ(summary.size("/cycles"), 3);
  }

  TEST(KeptWork, AStudyIsNotContinuedWithAnotherDesign)
  {
    const Scratch folder;
    const auto write_design = [&](const double tau)
    {
      std::string table = "x,y,tau\n";
      for (int angle = 0; angle < 360; angle += 10)
        for (const double radius : {1.25, 1.75})
          table += text(radius * std::cos(angle / 57.3), ',', radius * std::sin(angle / 57.3), ',',
                        tau, '\n');
      return "Design/File=" + folder.write("design.csv", table);
    };
    const Words settings =
      tiny_problem() + Words{"Task=refinement study", "Objective/Approximation=deterministic",
                             "Adaptivity/Cycles=1", write_design(0.1)};
    solve_in(folder / "study", settings);
    write_design(0.2);
    expect_one_message(
      Process(cloak_command(settings + Words{"--restart", "Adaptivity/Cycles=2"}, folder / "study"))
        .finish(),
      2, {"The content of Design/File"});
  }

  TEST(KeptWork, ATaskThatMpiLeftAloneStops)
  {
    const Scratch output;
    const Words command = cloak_command({"Task=scatter"}, output / "run");
    expect_one_message(
      Process(Words{"env", "SLURM_NTASKS=4", "SLURM_STEP_NUM_TASKS=4", "SLURM_PROCID=2"} + command)
        .finish(),
      2, {"one of 4 tasks", "srun --mpi=pmix"});
    EXPECT_FALSE(std::filesystem::exists(output / "run"));
    // The script of a batch job has these, and may well run one rank.
    EXPECT_EQ(Process(Words{"env", "SLURM_NTASKS=4", "SLURM_PROCID=0"} + command).finish().status,
              0);
  }

  TEST(KeptWork, SigtermDuringTheOrderingIsAStopLikeAnyOther)
  {
    const Scratch output;
    const Outcome outcome =
      Process(cloak_command(tiny_problem(3), output.path, 1, "SIGTERM in METIS")).finish();
    EXPECT_EQ(outcome.status, 3) << outcome.error;
  }
} // namespace cloak::test

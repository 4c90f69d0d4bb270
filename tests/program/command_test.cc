#include <support/program.h>

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

namespace cloak::test
{
  TEST(Command, AnswersQuestionsAndRefusesUnknownOptions)
  {
    for (const auto &[option, answer] : {std::pair("--help", "--dry-run"),
                                         {"--version", "cloak 1."},
                                         {"--print-parameters", "set Gamma = 10"}})
    {
      const Outcome outcome = Process({program_path(), option}).finish();
      EXPECT_EQ(outcome.status, 0);
      EXPECT_NE(outcome.out.find(answer), std::string::npos) << outcome.out;
    }
    expect_one_message(Process({program_path(), "/dev/null", "--restar"}).finish(), 2,
                       {"--restar", "--help"});
    expect_refusal({"absent.prm"}, {"absent.prm", "No such file"});
  }

  TEST(Command, ADryRunPrintsTheSizesAndWritesNothing)
  {
    const Scratch parent;
    const Outcome outcome = Process(cloak_command({"--dry-run"}, parent / "output")).finish();
    EXPECT_EQ(outcome.status, 0);
    EXPECT_NE(outcome.out.find(" state, "), std::string::npos);
    EXPECT_NE(outcome.out.find("GB of memory"), std::string::npos);
    EXPECT_TRUE(std::filesystem::is_empty(parent.path));
  }

  TEST(Command, AJobTooLargeForThisMachineIsPlannedForMoreRanks)
  {
    const Scratch parent;
    const auto dry_run = [&](const Words &more)
    {
      return Process(
               cloak_command(Words{"Dimension=3", "Geometry/Cloak radius=2", "--dry-run"} + more,
                             parent / "output"))
        .finish();
    };
    const Outcome roomy = dry_run({});
    const double alone = number_after("Solver: direct; it needs about ", roomy.out);
    const std::string on_each = "share one mesh needs about ";
    EXPECT_NEAR(number_after(on_each, roomy.out) / alone, 1, 0.2);

    const Outcome refused =
      dry_run({"Solver/Method=direct", "Solver/Memory limit=" + std::to_string(alone / 2)});
    expect_one_message(refused, 2, {"too large", "1024 ranks", "GB with Solver/Method = direct."});
    EXPECT_EQ(number_after(on_each, refused.error), number_after(on_each, roomy.out));
    // A slip in the units needs no plan.
    const Outcome slip = dry_run({"Waves/Frequencies=1000"});
    expect_one_message(slip, 2, {"too large"});
    EXPECT_EQ(slip.error.find(on_each), std::string::npos);
  }

  TEST(Command, TheFilesOfARunRepeatIt)
  {
    const Scratch output;
    const Outcome outcome =
      Process(cloak_command(tiny_problem() + Words{"Uncertainty/Standard deviation=0.02",
                                                   "Uncertainty/Correlation length=1"},
                            output.path))
        .finish();
    const Summary first(output.path);
    EXPECT_EQ(contents(output / "log.txt"), outcome.out);
    EXPECT_EQ(contents(output / "history.csv").rfind("iteration,objective,gradient_norm,", 0), 0);
    EXPECT_EQ(contents(output / "design.csv").rfind("x,y,size,tau,sound_speed,x0,y0,", 0), 0);
    EXPECT_EQ(first.text("/status"), "iteration limit");
    EXPECT_NEAR(solve({output / "parameters.prm"})["/objective"], first["/objective"], 1e-12);

    // The design is read from the directory that the run writes to.
    const Summary again = solve_in(output.path, {output / "parameters.prm", "Task=evaluate",
                                                 "Design/File=" + output / "design.csv"});
    EXPECT_NEAR(again["/objective"], first["/objective"], 1e-12);
  }

  TEST(Command, AFailedRunSpoilsNoEarlierDesign)
  {
    const Scratch output;
    solve_in(output.path, tiny_problem());
    const std::string design = contents(output / "design.csv");
    const Words settings = tiny_problem() + Words{"Design/File=" + output / "design.csv",
                                                  "Optimizer/Iterations=12", "Solver/Method=MUMPS"};
    EXPECT_EQ(Process(cloak_command(settings, output.path, 1, "no memory")).finish().status, 1);
    EXPECT_EQ(contents(output / "design.csv"), design);
  }

  TEST(Command, AFailedDerivativeCheckExitsWithOne)
  {
    const Scratch output;
    const Words inexact{"Task=check derivatives", "Solver/Method=block iterative",
                        "Solver/Tolerance=1e-2", "Objective/Approximation=deterministic"};
    expect_one_message(Process(cloak_command(tiny_problem() + inexact, output.path, 2)).finish(), 1,
                       {"The check of the"});
  }

  TEST(Command, ValidationWarnsOfAWrongApproximationAndOfSlowDecay)
  {
    const Summary summary = solve(
      tiny_problem() + Words{"Objective/Approximation=deterministic", "Optimizer/Iterations=15",
                             "Validation/Samples=50", "Objective/Eigenvalues=3"});
    EXPECT_NE(summary.text("/warnings").find("samples contradict"), std::string::npos);
    EXPECT_NE(summary.text("/warnings").find("not decayed"), std::string::npos);
  }

  TEST(Design, TheStandardProblemReachesItsMeanAndVariance)
  {
    const Scratch output;
    const Summary robust = solve_in(output.path, {source_path("parameters/robust.prm")});
    EXPECT_LE(robust["/waves/0/mean"], 0.80);
    EXPECT_LE(robust["/waves/0/variance"], 0.25);
    auto design = read_csv(output / "design.csv");
    for (const double tau : design["tau"])
      ASSERT_LE(std::abs(tau), 0.5);
    const Summary finer =
      solve({"Task=evaluate", "Discretization/Degree=3", "Design/File=" + output / "design.csv"});
    EXPECT_NEAR(finer["/waves/0/mean"] / robust["/waves/0/mean"], 1, 0.03);
  }

  TEST(Design, NewtonCGGains25DecibelsIn15Iterations)
  {
    const Summary summary =
      solve({"Objective/Approximation=deterministic", "Optimizer/Method=Newton-CG",
             "Optimizer/Iterations=15", "Optimizer/Tolerance=0"});
    EXPECT_GE(10 * std::log10(summary["/waves/0/bare_Q"] / summary["/waves/0/Q"]), 25);
  }

  /// Every parameter file that is shipped, coarse and short.
  class EachExample : public testing::TestWithParam<std::string>
  {
  public:
    static Words names()
    {
      Words stems;
      for (const auto &entry : std::filesystem::directory_iterator(source_path("parameters")))
        stems.push_back(entry.path().stem());
      std::sort(stems.begin(), stems.end());
      return stems;
    }

    /// Returns what makes an example of solid parts quick.
    static Words smaller_parts(const std::string &name)
    {
      if (name == "post" || name == "post-bench")
        return {"Geometry/Cloak radius=120", "Geometry/Half width=160"};
      if (name == "rings")
        return {"Geometry/Obstacle radius=8", "Geometry/Cloak radius=32", "Geometry/Half width=48"};
      if (name == "barrier")
        return {"Waves/Band=320, 340", "Design/Minimum feature size=0.08"};
      if (name == "flat-lens")
        return {"Waves/Frequencies=2000"};
      return {"Geometry/Obstacle radius=0.2", "Geometry/Cloak radius=0.8",
              "Geometry/Half width=1.2"};
    }
  };

  TEST_P(EachExample, RunsAndImprovesItsObjective)
  {
    const Scratch output;
    const std::string file = source_path("parameters/" + GetParam() + ".prm");
    Words settings{file,
                   "Optimizer/Iterations=2",
                   "Optimizer/Starts=1",
                   "Design/Threshold stages=1",
                   "Objective/Eigenvalues=4",
                   "Objective/Oversampling=2",
                   "Objective/Samples=20",
                   "Validation/Samples=4",
                   "Sweep/Frequencies=",
                   "Sweep/Angles=",
                   "Adaptivity/Estimate error=false",
                   "Discretization/Cells per wavelength=2",
                   "Discretization/Cloak cells per wavelength=2",
                   contents(file).find("set Cycles") != std::string::npos ? "Adaptivity/Cycles=1"
                                                                          : "Adaptivity/Cycles=0"};
    if (contents(file).find("solid parts") != std::string::npos)
    {
      const Summary summary =
        solve_in(output.path,
                 smaller_parts(GetParam()) +
                   Words{file, "Optimizer/Iterations=30", "Optimizer/Starts=1",
                         "Validation/Samples=0", "Objective/Eigenvalues=4",
                         "Sweep/Frequencies=", "Sweep/Angles=", "Adaptivity/Estimate error=false"});
      EXPECT_EQ(summary["/waves/0/Q"] > summary["/waves/0/bare_Q"], GetParam() == "flat-lens");
      return;
    }
    if (GetParam() == "spheroid")
    {
      // End-on, by a converged computation with ring sources.
      solve_in(output.path, {file, "Waves/Angles=0", "Sweep/Angles=0"});
      EXPECT_NEAR(read_csv(output / "sweep.csv")["target_strength_db"].at(0), -69.17, 0.1);
      return;
    }
    if (GetParam() == "fish")
    {
      // Its two regions, meshed by hand, give that too.
      const Summary summary =
        solve({file, "Sweep/Frequencies=", "Sweep/Angles=", "Adaptivity/Estimate error=false"});
      EXPECT_NEAR(summary["/waves/0/target_strength_db"], -37.05, 0.15);
      return;
    }
    if (GetParam() == "calibration-sphere")
    {
      EXPECT_NEAR(solve({file, "Sweep/Frequencies="})["/waves/0/target_strength_db"], -42.3297,
                  0.005);
      return;
    }
    if (GetParam() == "shell-coating")
      settings.emplace_back("Waves/Band=8000, 8200");
    if (GetParam() == "refinement")
      settings.emplace_back("Adaptivity/Optimize afresh=true");
    const Summary summary = solve_in(output.path, settings);
    const std::vector<double> objective = read_csv(output / "history.csv")["objective"];
    EXPECT_LT(objective.at(2), objective.at(0));
    EXPECT_EQ(summary["/waves/0/validation/samples"], 4);
  }

  INSTANTIATE_TEST_SUITE_P(Examples, EachExample, testing::ValuesIn(EachExample::names()),
                           [](const auto &instance)
                           {
                             std::string name = instance.param;
                             std::replace(name.begin(), name.end(), '-', '_');
                             return name;
                           });
} // namespace cloak::test

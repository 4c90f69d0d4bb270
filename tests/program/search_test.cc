#include <cloak/base/errors.h>

#include <support/program.h>

#include <gtest/gtest.h>

#include <csignal>

namespace cloak::test
{
  namespace
  {
    Words searching_problem()
    {
      return tiny_problem() + Words{"Optimizer/Starts=", "Optimizer/Iterations=16"};
    }

    int chosen_start(const Summary &summary)
    {
      int best = 0;
      for (int s = 0; s < summary.size("/starts"); ++s)
        if (summary[text("/starts/", s, "/objective")] <
            summary[text("/starts/", best, "/objective")])
          best = s;
      return best;
    }

    void expect_same_search(const Summary &a, const Summary &b, const double tolerance)
    {
      ASSERT_EQ(a.size("/starts"), b.size("/starts"));
      EXPECT_EQ(chosen_start(a), chosen_start(b));
      for (int s = 0; s < a.size("/starts"); ++s)
      {
        const std::string field = text("/starts/", s, "/objective");
        EXPECT_NEAR(a[field] / b[field], 1, tolerance) << field;
      }
      EXPECT_NEAR(a["/objective"] / b["/objective"], 1, tolerance);
      EXPECT_EQ(a["/iterations"], b["/iterations"]);
    }
  } // namespace

  TEST(Search, DoesAsWellAsZeroAndShowsEachStart)
  {
    const Words problem =
      searching_problem() + Words{"Design/Lower bound=0",           "Design/Upper bound=1.2",
                                  "Discretization/Degree=2",        "Objective/Goal=focus",
                                  "Objective/Target centre=2.5, 0", "Objective/Target radius=0.3"};
    const Scratch output;
    const Summary searched = solve_in(output.path, problem);
    const Summary from_zero = solve(problem + Words{"Design/Expression=0"});
    EXPECT_EQ(from_zero.size("/starts"), 0);
    EXPECT_LT(searched["/objective"],
              from_zero["/objective"] + 0.03 * std::abs(from_zero["/objective"]));

    ASSERT_EQ(searched.size("/starts"), 6);
    EXPECT_EQ(searched.text("/starts/0/description"), "zero");
    const std::string table = contents(output / "starts.csv");
    EXPECT_EQ(table.rfind("start,description,objective,chosen\n0,zero,", 0), 0);
    const std::size_t chosen_row = table.rfind('\n', table.find(",1\n"));
    EXPECT_EQ(std::stoi(table.substr(chosen_row)), chosen_start(searched));
    for (int s = 0; s < 6; ++s)
      for (const char *file : {"log.txt", "report.html"})
        EXPECT_NE(contents(output / file).find(searched.text(text("/starts/", s, "/description"))),
                  std::string::npos);
    EXPECT_EQ(read_csv(output / "history.csv")["iteration"].size(), searched["/iterations"] + 1);
    expect_same_search(solve({output / "parameters.prm"}), searched, 1e-9);
  }

  TEST(Search, TheLaunchDoesNotChangeTheChoice)
  {
    const Words problem =
      searching_problem() + Words{"Waves/Frequencies=0.3, 0.4", "Optimizer/Iterations=8"};
    const Summary alone = solve(problem);
    expect_same_search(solve(problem, 3), alone, 1e-4);
    expect_same_search(solve(problem, 4), alone, 1e-4);
    expect_same_search(solve(problem + Words{"Solver/Ranks per group=2"}, 2), alone, 1e-4);
  }

  TEST(Search, GroupsRankTheStartsOnAllSamplesOfACVaR)
  {
    const Words problem =
      searching_problem() + Words{"Objective/Approximation=quadratic", "Objective/Risk=CVaR",
                                  "Objective/Model samples=100"};
    expect_same_search(solve(problem, 2), solve(problem), 1e-4);
  }

  TEST(Search, ARestartContinuesInTheMiddle)
  {
    const Words problem =
      searching_problem() + Words{"Optimizer/Starts=12", "Optimizer/Iterations=10", "--restart"};
    const Scratch output;
    Process first(cloak_command(problem, output.path));
    ASSERT_TRUE(first.wait_for_output("ramp from"));
    first.send(SIGTERM);
    ASSERT_EQ(first.finish().status, 3);
    EXPECT_EQ(contents(output / "starts.csv").find(",1\n"), std::string::npos);

    const Summary resumed = solve_in(output.path, problem + Words{"Solver/Ranks per group=2"}, 2);
    expect_same_search(resumed, solve(problem), 1e-4);
    EXPECT_EQ(read_csv(output / "history.csv")["iteration"].size(), resumed["/iterations"] + 1);
    const std::string log = contents(output / "log.txt");
    EXPECT_NE(log.find(" 8   zero"), std::string::npos);
    EXPECT_EQ(log.find(" 8   zero"), log.rfind(" 8   zero")) << "no trial is made twice";
    EXPECT_EQ(
      Process(cloak_command(problem + Words{"Optimizer/Starts=3"}, output.path)).finish().status,
      2);
  }

  TEST(Search, AGivenDesignIsOneOfTheStarts)
  {
    const Words problem = tiny_problem() + Words{"Objective/Approximation=deterministic"};
    const Scratch earlier;
    const Summary good =
      solve_in(earlier.path, problem + Words{"Optimizer/Iterations=60", "Optimizer/Starts=6"});
    const Summary summary = solve(problem + Words{"Optimizer/Starts=2", "Optimizer/Iterations=0",
                                                  "Design/File=" + earlier / "design.csv"});
    EXPECT_EQ(summary.text(text("/starts/", chosen_start(summary), "/description")), "Design/File");
    EXPECT_LT(summary["/waves/0/Q"], 1.1 * good["/waves/0/Q"]);
  }

  TEST(Search, WorksIn3DForSolidPartsAndOnEachMeshOfAStudy)
  {
    const Words plain{"Optimizer/Starts=2", "Objective/Approximation=deterministic"};
    for (const Words &problem :
         {tiny_problem(3) + plain,
          tiny_problem() + plain +
            Words{"Task=refinement study", "Adaptivity/Optimize afresh=true",
                  "Adaptivity/Cycles=1"},
          plain + Words{"Design/Material=solid parts", "Geometry/Obstacle radius=0.3",
                        "Geometry/Cloak radius=1", "Geometry/Half width=1.5",
                        "Waves/Frequencies=0.6", "Optimizer/Iterations=48",
                        "Adaptivity/Estimate error=false"}})
    {
      const Summary summary = solve(problem, 2);
      ASSERT_EQ(summary.size("/starts"), 2);
      EXPECT_NE(summary["/starts/0/objective"], summary["/starts/1/objective"]);
      EXPECT_LT(summary["/waves/0/Q"], summary["/waves/0/bare_Q"]);
    }
  }
} // namespace cloak::test

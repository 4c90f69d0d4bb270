#include <support/input.h>
#include <support/program.h>

#include <cloak/problem.h>

#include <gtest/gtest.h>

#include <filesystem>

#include <cmath>

namespace cloak::test
{
  namespace
  {
    void expect_gradient_of_differences(Problem &problem, const double h, const double tolerance)
    {
      const std::vector<double> x = problem.design();
      const std::vector<double> gradient = problem.gradient(x).gradient;
      ASSERT_EQ(gradient.size(), x.size());
      std::vector<double> above = x;
      std::vector<double> below = x;
      double slope = 0;
      for (std::size_t i = 0; i < x.size(); ++i)
      {
        const double direction = 1 + std::sin(static_cast<double>(i));
        above[i] += h * direction;
        below[i] -= h * direction;
        slope += gradient[i] * direction;
      }
      EXPECT_NEAR((problem.evaluate(above).objective - problem.evaluate(below).objective) /
                    (2 * h) / slope,
                  1, tolerance);
    }
  } // namespace

  TEST(Problem, EvaluatesAsTheProgramDoesAndGivesItsGradient)
  {
    const Words settings = tiny_problem() + Words{"Task=evaluate", "Design/Expression=0.1 * x"};
    Problem problem("", settings);
    const std::vector<double> tau = problem.design();
    EXPECT_NEAR(tau.at(7), 0.1 * problem.cell_centres().at(7)[0], 1e-14);
    const Problem::Evaluation evaluation = problem.evaluate(tau);
    const Summary program = solve(settings, 2);
    EXPECT_NEAR(evaluation.objective / program["/objective"], 1, 1e-9);
    EXPECT_NEAR(evaluation.waves.at(0).variance / program["/waves/0/variance"], 1, 1e-9);

    Problem filtered(
      "", settings + Words{"Objective/Approximation=linear", "Design/Minimum feature size=0.6"});
    expect_gradient_of_differences(filtered, 1e-5, 1e-6);
  }

  TEST(Problem, MovesTheEdgesOfGivenParts)
  {
    Problem problem("",
                    tiny_problem() + Words{"Task=evaluate", "Objective/Approximation=deterministic",
                                           "Design/Material=solid parts",
                                           "Design/Expression=0.25 - sqrt((x - 1.5)^2 + y^2)"});
    expect_gradient_of_differences(problem, 1e-5, 1e-5);
  }

  TEST(Problem, GoesOnAfterBadInputAndAfterARun)
  {
    const Scratch output;
    Problem problem("", tiny_problem(), {output.path});
    expect_input_error([&] { problem.evaluate({1, 2}); }, {"variables"});
    const double start = problem.evaluate(problem.design()).objective;
    EXPECT_EQ(problem.run(), ExitStatus::result);
    EXPECT_LT(Summary(output.path)["/objective"], start);
    EXPECT_EQ(problem.run(true), ExitStatus::result);
    EXPECT_NEAR(problem.evaluate(problem.design()).objective, start, 1e-12 * start);

    Problem misplaced("", tiny_problem() + Words{"Waves/Point sources=1.5, 0"});
    for (int attempt = 0; attempt < 2; ++attempt)
      expect_input_error([&] { misplaced.design(); }, {"lies in the cloak"});
  }

  TEST(Problem, TheManualsProgramRunsAgainstTheInstalledLibrary)
  {
    const Scratch folder;
    const std::string page = contents(source_path("doc/library.md"));
    const auto block = [&](const std::string &language)
    {
      const std::size_t start = page.find('\n', page.find("```" + language)) + 1;
      return page.substr(start, page.find("```", start) - start);
    };
    folder.write("study.cc", block("cpp"));
    folder.write("CMakeLists.txt", block("cmake"));
    const std::string build = program_path().substr(0, program_path().rfind('/'));
    // A machine that builds with Ninja need not have make.
    const bool has_ninja = std::filesystem::exists(build + "/build.ninja");
    for (const Words &command :
         {Words{"cmake", "--install", build, "--prefix", folder / "prefix"},
          Words{"cmake", "-S", folder.path, "-B", folder / "build", "-G",
                has_ninja ? "Ninja" : "Unix Makefiles", "-DCMAKE_PREFIX_PATH=" + folder / "prefix"},
          Words{"cmake", "--build", folder / "build"}})
    {
      const Outcome outcome = Process(command).finish();
      ASSERT_EQ(outcome.status, 0) << outcome.out << outcome.error;
    }
    const Outcome alone = Process({folder / "build/study"}).finish();
    ASSERT_EQ(alone.status, 0) << alone.error;
    EXPECT_NE(alone.out.find("Refused: --set: Waves/Frequencies = '0'"), std::string::npos)
      << alone.out;
    EXPECT_NE(alone.out.find("The step lowers J"), std::string::npos) << alone.out;
    const Outcome distributed =
      Process(launcher(2) + Words{folder / "build/study", "Solver/Ranks per group=2"}).finish();
    ASSERT_EQ(distributed.status, 0) << distributed.error;
    EXPECT_NE(distributed.out.find(alone.out.substr(alone.out.find("The step"))), std::string::npos)
      << distributed.out;
  }
} // namespace cloak::test

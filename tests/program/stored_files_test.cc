// What users have stored with a release must open in every later one.
#include <cloak/output/archive.h>
#include <support/program.h>

#include <gtest/gtest.h>

#include <filesystem>

namespace cloak::test
{
  namespace
  {
    /// A copy of a folder of tests/data, which a run may change.
    struct StoredRun : Scratch
    {
      explicit StoredRun(const std::string &name) : then(source_path("tests/data/" + name))
      {
        std::filesystem::copy(source_path("tests/data/" + name), path);
      }

      Words problem() const { return {*this / "problem.prm"}; }
      Summary continued(const Words &settings = {}) const
      {
        return solve_in(path, problem() + Words{"--restart"} + settings);
      }
      bool has_logged(const std::string &words) const
      {
        return contents(*this / "log.txt").find(words) != std::string::npos;
      }

      const Summary then;
    };
  } // namespace

  class StoredFiles : public testing::TestWithParam<int>
  {
  };

  TEST_P(StoredFiles, StillOpen)
  {
    const StoredRun run("format-" + std::to_string(GetParam()));
    EXPECT_NEAR(solve(run.problem() + Words{"Task=refinement study", "Adaptivity/Cycles=0",
                                            "Design/File=" + run / "design.csv"})["/penalty"] /
                  run.then["/penalty"],
                1, 1e-9);

    EXPECT_NEAR(run.continued()["/objective"] / run.then["/objective"], 1, 1e-7);
    EXPECT_TRUE(run.has_logged("Continuing from the checkpoint at iteration 3"));
    EXPECT_LT(solve_in(run.path,
                       Words{run / "parameters.prm", "--restart", "Optimizer/Iterations=6"},
                       2)["/objective"],
              run.then["/objective"]);
  }

  INSTANTIATE_TEST_SUITE_P(EachFormat, StoredFiles, testing::Range(1, Archive::format + 1));

  TEST(StoredParts, AreEvaluatedAndContinued)
  {
    // Another version of Gmsh gives the parts another mesh.
    constexpr double tolerance = 0.01;
    for (const char *name : {"parts-1.1", "parts-1.2"})
    {
      const StoredRun run(name);
      const double q = run.then["/waves/0/Q"];
      for (const auto &file : std::filesystem::directory_iterator(run.path))
        if (file.path().stem() == "parts" || file.path().stem() == "template")
        {
          const Summary now = solve(run.problem() + Words{"Task=evaluate", "Validation/Samples=0",
                                                          "Design/File=" + file.path().string()});
          EXPECT_EQ(now["/parts/count"], run.then["/parts/count"]) << file;
          EXPECT_NEAR(now["/waves/0/Q"] / q, 1, tolerance) << file;
        }
      EXPECT_NEAR(run.continued()["/waves/0/Q"] / q, 1, tolerance) << name;
      const Summary longer = run.continued({"Optimizer/Iterations=80"});
      EXPECT_GT(longer["/iterations"], run.then["/iterations"]) << name;
      EXPECT_LT(longer["/waves/0/Q"], (1 + tolerance) * q) << name;
    }
  }

  TEST(StoredBand, KeepsItsSamplesAndItsSolvedRows)
  {
    const StoredRun run("band-1.2");
    const Summary now = run.continued();
    for (const char *field : {"/objective", "/band/gain_db", "/waves/0/validation/mean"})
      EXPECT_NEAR(now[field] / run.then[field], 1, 1e-7) << field;
    for (const int samples_or_rows : {4, 12, 2})
      EXPECT_TRUE(
        run.has_logged("Continuing after " + std::to_string(samples_or_rows) + " of them"));
  }
} // namespace cloak::test

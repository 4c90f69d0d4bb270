#include <cloak/base/errors.h>
#include <support/block_mesh.h>
#include <support/program.h>

#include <gtest/gtest.h>

namespace cloak::test
{
  namespace
  {
    const Words parallel_evaluation{"Task=evaluate",
                                    "Design/Expression=0.1 * sin(2 * x + 1) * cos(y)"};

    void expect_same(const Summary &value, const Summary &reference, const Words &pointers,
                     const double tolerance)
    {
      for (const std::string &pointer : pointers)
        EXPECT_NEAR(value[pointer] / reference[pointer], 1, tolerance) << pointer;
    }

    std::string group_of(const int size)
    {
      return "Solver/Ranks per group=" + std::to_string(size);
    }
  } // namespace

  class EachSolver : public testing::TestWithParam<const char *>
  {
  protected:
    static std::string method() { return std::string("Solver/Method=") + GetParam(); }
  };

  TEST_P(EachSolver, GivesTheSameMomentsOnAnyRanksAndGroups)
  {
    const Summary reference = solve(tiny_problem() + parallel_evaluation);
    for (const auto &[ranks, group] : {std::pair(1, 1), {2, 1}, {3, 3}, {4, 2}})
    {
      SCOPED_TRACE(std::to_string(ranks) + " ranks, " + group_of(group));
      expect_same(
        solve(tiny_problem() + parallel_evaluation + Words{method(), group_of(group)}, ranks),
        reference, {"/waves/0/mean", "/waves/0/variance", "/waves/0/cross_section"}, 1e-7);
    }
  }

  TEST_P(EachSolver, AgreesInThreeDimensions)
  {
    const Words settings = tiny_problem(3) + parallel_evaluation +
                           Words{"Objective/Eigenvalues=2", "Objective/Oversampling=0"};
    const Summary reference = solve(settings);
    for (const int ranks : {1, 3})
      expect_same(solve(settings + Words{method(), group_of(ranks)}, ranks), reference,
                  {"/waves/0/mean", "/waves/0/variance"}, 1e-6);
  }

  INSTANTIATE_TEST_SUITE_P(
    Parallel, EachSolver, testing::Values("direct", "MUMPS", "block direct", "block iterative"),
    [](const auto &instance) {
      return Words({"Direct", "Mumps", "BlockDirect", "BlockIterative"}).at(instance.index);
    });

  TEST(Parallel, OptimizationAndValidationOfManyWavesDoNotDependOnTheLaunch)
  {
    const Words settings = tiny_problem() + Words{"Waves/Frequencies=0.3, 0.4",
                                                  "Waves/Angles=0, 100",
                                                  "Objective/Approximation=control variate",
                                                  "Validation/Samples=9",
                                                  "Design/Minimum feature size=0.5",
                                                  "Optimizer/Iterations=2",
                                                  "Geometry/Obstacle condition=sound-soft"};
    const Summary reference = solve(settings);
    for (const auto &[ranks, group] : {std::pair(3, 1), {4, 1}, {4, 2}})
      expect_same(solve(settings + Words{group_of(group)}, ranks), reference,
                  {"/objective", "/waves/1/validation/mean",
                   "/waves/2/validation/control_variate/variance", "/waves/3/target_strength_db"},
                  1e-6);
  }

  TEST(Parallel, AMeshWithHangingNodesGivesTheSameDesignOnAnyRanks)
  {
    for (const std::string domain : {"box", "tight"})
    {
      const Words settings = tiny_problem() + Words{"Discretization/Domain=" + domain,
                                                    "Adaptivity/Estimate error=true",
                                                    "Adaptivity/Cycles=1",
                                                    "Design/Random deviation=0.02",
                                                    "Optimizer/Iterations=2",
                                                    "Sweep/Frequencies=0.7"};
      const Scratch alone;
      const Summary reference = solve_in(alone.path, settings);
      auto expected = read_csv(alone / "design.csv");
      // On nine ranks the interface is distributed too.
      for (const int ranks : domain == "box" ? std::vector{2, 3, 5} : std::vector{2, 9})
      {
        SCOPED_TRACE(text(domain, " on ", ranks));
        const Scratch output;
        expect_same(solve_in(output.path, settings + Words{group_of(ranks)}, ranks), reference,
                    {"/objective", "/unknowns/state", "/cycles/1/Q_at_higher_degree"}, 1e-7);
        EXPECT_NEAR(read_csv(output / "sweep.csv")["cross_section"].at(0) /
                      read_csv(alone / "sweep.csv")["cross_section"].at(0),
                    1, 1e-7);
        auto design = read_csv(output / "design.csv");
        ASSERT_EQ(design["tau"].size(), expected["tau"].size());
        for (const char *name : {"x", "y", "tau"})
          for (std::size_t c = 0; c < design[name].size(); ++c)
            ASSERT_NEAR(design[name][c], expected[name][c], 1e-7) << name;
      }
    }
  }

  TEST(Parallel, ARankMayHaveNoCloakCells)
  {
    const Scratch folder;
    const auto one_square = [](const Point &x)
    { return norm(x - Point(0.1, 0.1)) < 0.1 ? "cloak" : "host"; };
    const Words settings{"Geometry/Shape=mesh",
                         "Geometry/Mesh file=" +
                           folder.write("m.msh", square_mesh(one_square).text()),
                         "Waves/Frequencies=0.4",
                         "Design/Expression=0.2",
                         "Objective/Eigenvalues=2",
                         "Objective/Oversampling=0",
                         "Optimizer/Iterations=1",
                         "Adaptivity/Estimate error=false"};
    const Summary reference = solve(settings);
    for (const int ranks : {2, 3, 5})
    {
      const Summary shared = solve(settings + Words{group_of(ranks)}, ranks);
      expect_same(shared, reference, {"/objective"}, 1e-7);
      int n_without = 0;
      for (int rank = 0; rank < ranks; ++rank)
        n_without += shared[text("/by_rank/", rank, "/design_cells")] == 0 ? 1 : 0;
      EXPECT_GT(n_without, 0);
    }
  }

  TEST(Parallel, ADistributedMeshSharesOutTheWorkAndAddsLittle)
  {
    const Words settings{"Design/Expression=0", "Optimizer/Iterations=2"};
    const Summary alone = solve(settings);
    EXPECT_EQ(alone["/load_balance"], 1);
    EXPECT_EQ(alone["/by_rank/0/bytes_sent"], 0);
    const Summary shared = solve(settings + Words{group_of(3)}, 3);
    EXPECT_LT(shared["/operations"], 1.2 * alone["/operations"]);
    double most = 0;
    for (int rank = 0; rank < 3; ++rank)
    {
      const auto of_rank = [&](const char *name) { return shared[text("/by_rank/", rank, name)]; };
      most = std::max(most, of_rank("/operations"));
      EXPECT_NEAR(3 * of_rank("/design_cells") / alone["/unknowns/design"], 1, 0.1);
      EXPECT_GT(of_rank("/messages"), 0);
    }
    EXPECT_NEAR(shared["/load_balance"], 3 * most / shared["/operations"], 1e-12);
    EXPECT_LT(shared["/load_balance"], 1.2);
  }

  TEST(Parallel, TheRunChoosesWhatToShareOutAndSaysSo)
  {
    const auto plan_of = [](const Words &settings, const int ranks)
    {
      const Scratch output;
      return Process(cloak_command(settings + Words{"--dry-run"}, output.path, ranks)).finish().out;
    };
    for (const auto &[settings, choice] :
         {std::pair(Words{"Waves/Frequencies=0.9, 1, 1.1"}, "the mesh 2 ways"),
          {tiny_problem() + Words{"Validation/Samples=10000"}, "samples and starts 2 ways"},
          {tiny_problem() + Words{"Waves/Frequencies=0.3, 0.4"}, "the frequencies 2 ways"},
          {tiny_problem(), " on 1024 ranks"},
          {Words{"Solver/Method=MUMPS"}, "Ranks per group: 1,"}})
      EXPECT_NE(plan_of(settings, 2).find(choice), std::string::npos) << choice;
  }

  TEST(Parallel, ARankRestsIfTheOthersDivideMuchBetter)
  {
    const Words settings =
      tiny_problem() + Words{"Waves/Frequencies=0.3, 0.32, 0.34, 0.36, 0.38, 0.4",
                             "Objective/Approximation=deterministic", "Optimizer/Iterations=100",
                             "Optimizer/Tolerance=0.1"};
    const Summary shared = solve(settings, 7);
    EXPECT_EQ(shared["/ranks"], 7);
    EXPECT_EQ(shared.size("/by_rank"), 6);
    expect_same(shared, solve(settings), {"/objective"}, 1e-6);
    expect_refusal(settings + Words{"Design/Expression=sqrt(1.5 - x)"}, {"Design/Expression"}, 7);
  }

  TEST(LargeParallel, LowRankFactorsAndATightMemoryLimitChangeNoResult)
  {
    const Words settings = tiny_problem(3) + parallel_evaluation +
                           Words{"Waves/Frequencies=0.2, 0.25", "Discretization/Degree=2"};
    const Summary reference = solve(settings);
    expect_same(solve(settings + Words{"Solver/Low-rank tolerance=1e-5"}), reference,
                {"/objective"}, 1e-7);
    expect_same(solve(settings + Words{"Solver/Memory limit=0.4"}), reference, {"/objective"},
                1e-7);
  }
} // namespace cloak::test

#include <support/input.h>
#include <support/program.h>

#include <cloak/wave/goal.h>

#include <gtest/gtest.h>

namespace cloak::test
{
  namespace
  {
    /// Q is the squared mean of the scattered field over a small disk, which is one dense row.
    class QuietSpot : public Goal
    {
      DenseRows dense_rows(const ObservedWaves &waves) const override
      {
        const Discretization &space = waves.space;
        const SparseMatrix mass = space.assemble_observation(
          [](const Point &x) { return norm(x - Point(2.4, 2.4)) - 0.3; });
        const Matrix load = mass * Matrix(Matrix::Ones(space.layout()->rows(), 1));
        const std::vector<int> rows = mass.occupied_rows();
        return {rows, load.select_rows(rows).cast<Complex>() / space.group().sum(load.sum())};
      }

      std::string device() const override { return "screen"; }
      std::string purpose(bool /*has_obstacle*/) const override
      {
        return "to keep one spot undisturbed";
      }
    };

  } // namespace

  class NewGoal : public testing::Test
  {
    Registered<GoalType> registered{goal_types(), {"quiet spot", nullptr, [](const auto &...) {
                                                     return std::make_shared<QuietSpot>();
                                                   }}};
  };

  TEST_F(NewGoal, ADenseRowHasExactDerivativesAndIsSilenced)
  {
    const Words spot = tiny_problem() + Words{"Objective/Goal=quiet spot"};
    expect_exact_derivatives(spot + Words{"Design/Expression=0.1 * x"});
    // A long optimization condenses the host, and an evaluation with a block solver does not.
    const Words nominal =
      spot + Words{"Objective/Approximation=deterministic", "Objective/Penalty weight=0"};
    const Scratch output;
    const Summary designed = solve_in(output.path, nominal + Words{"Optimizer/Iterations=40"});
    ASSERT_NE(contents(output / "log.txt").find("condensed"), std::string::npos);
    EXPECT_LT(designed["/waves/0/Q"], 1e-4 * designed["/waves/0/bare_Q"]);
    EXPECT_NEAR(
      solve(nominal + Words{"Task=evaluate", "Solver/Method=block direct"})["/waves/0/Q"] /
        designed["/waves/0/bare_Q"],
      1, 1e-9);
  }
} // namespace cloak::test

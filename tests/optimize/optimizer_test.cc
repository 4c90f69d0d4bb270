#include <cloak/base/dense_algebra.h>
#include <cloak/optimize/optimizer.h>

#include <support/fixture.h>

#include <gtest/gtest.h>

namespace cloak::test
{
  namespace
  {
    constexpr int n = 40;

    /// A stiff convex quadratic, built around a known minimum within the bounds ±1.
    struct Quadratic : Objective
    {
      explicit Quadratic(const unsigned int seed)
        : factor(random_matrix(n, 5, seed)),
          space{Communicator(), 1. + std::abs(column(random_matrix(n, 1, seed + 1))), -1, 1},
          unbounded(column(random_matrix(n, 1, seed + 2))), minimum(space.projected(unbounded))
      {
      }

      Evaluation evaluate(const Vector &x) override
      {
        const Vector curvature = apply_hessian(x, x - minimum);
        const Vector pressure = minimum - unbounded;
        return {total((curvature / 2. + pressure) * (x - minimum)), curvature + pressure};
      }
      bool accept() override { return false; }
      Vector apply_hessian(const Vector & /*x*/, const Vector &direction) override
      {
        return space.mass * direction +
               column(product(factor, transposed_product(factor, as_column(direction))));
      }
      Vector hessian_diagonal(const Vector & /*x*/) override { return space.mass; }
      Matrix stiff_factor(const Vector & /*x*/, bool /*repeat*/) override { return factor; }

      Matrix factor;
      SearchSpace space;
      Vector unbounded;
      Vector minimum;
    };
  } // namespace

  TEST(Optimizer, FindsAMinimumOnTheBoundsInLimitedSteps)
  {
    for (const char *method : {"Optimizer/Method=quasi-Newton", "Optimizer/Method=Newton-CG"})
      for (unsigned int seed = 0; seed < 30; seed += 3)
      {
        Quadratic function(seed);
        OptimizerState state;
        Optimizer optimizer(
          function, function.space,
          parameters_from({method, "Optimizer/Tolerance=1e-7", "Optimizer/Step limit=0.5"})
            .optimizer,
          state);
        optimizer.start(Vector(0., n));
        for (int iteration = 0; iteration < 200 && !optimizer.has_converged(); ++iteration)
        {
          const double before = state.at_x.value;
          ASSERT_LE(optimizer.step().value_or(1), 0.5 + 1e-12) << method << ", seed " << seed;
          ASSERT_LT(state.at_x.value, before);
        }
        EXPECT_LT(distance(as_column(state.x), as_column(function.minimum)), 1e-4)
          << method << ", seed " << seed;
      }
  }

  TEST(WoodburyInverse, InvertsTheMatrixOnTheFreeEntries)
  {
    Quadratic function(1);
    const Vector free =
      function.space.free_entries(function.minimum, function.minimum - function.unbounded);
    const Vector x = free * column(random_matrix(n, 1, 9));
    WoodburyInverse inverse(function.space, function.factor);
    inverse.set_free(free);
    inverse.set_damping(1);
    EXPECT_LT(distance(as_column(inverse.apply(function.apply_hessian(x, x))), as_column(x)),
              1e-12);
  }
} // namespace cloak::test

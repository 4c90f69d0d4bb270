#include <cloak/base/dense_algebra.h>
#include <cloak/design/rounding.h>

#include <support/fixture.h>

#include <gtest/gtest.h>

namespace cloak::test
{
  TEST(GradedMap, TheFilterDampsAWaveAsItsEquationSays)
  {
    Fixture disk({"Objective/Approximation=deterministic", "Geometry/Obstacle radius=0",
                  "Design/Minimum feature size=0.8", "Discretization/Degree=1",
                  "Discretization/Cloak cells per wavelength=20"});
    const std::vector<Point> &centres = disk.model->space().cell_centres();
    Vector x(centres.size());
    for (int c = 0; c < count(x); ++c)
      x[c] = 0.4 * std::cos(4 * centres[c][0]);
    const Vector tau = disk.objective().map.tau_at(x);
    for (int c = 0; c < count(x); ++c)
    {
      if (norm(centres[c]) > 0.7)
        continue;
      ASSERT_NEAR(tau[c], x[c] / (1 + 16 * 0.64 / 12), 0.003);
    }
  }

  TEST(GradedMap, BoundsHoldForTheFilteredDesign)
  {
    Fixture disk({"Objective/Approximation=deterministic", "Design/Minimum feature size=0.3",
                  "Design/Two materials=true", "Design/Lower bound=0", "Design/Upper bound=0.3"},
                 true);
    GradedMap &map = disk.objective().map;
    for (unsigned int seed = 0; seed < 10; ++seed)
    {
      Vector x = column(random_matrix(disk.model->space().n_cloak_cells(), 1, seed));
      for (double &value : x)
        value = value > 0 ? 0.3 : 0;
      EXPECT_GE(map.tau_at(x).min(), 0);
      EXPECT_LE(map.tau_at(x).max(), 0.3);
    }
  }

  TEST(Rounding, LeavesTwoValuesWhoseErrorsCancel)
  {
    const Matrix factor = random_matrix(400, 6, 1);
    Vector tau = 0.15 + 0.15 * std::tanh(column(random_matrix(400, 1, 2)));
    tau[0] = 0.01;
    const auto error = [&](const Vector &x)
    {
      const Matrix miss = transposed_product(factor, as_column(x - tau));
      return Evaluation{gram_matrix(miss)(0, 0) / 2, column(product(factor, miss))};
    };
    const SearchSpace space{Communicator(), Vector(1., 400), 0, 0.3};
    const Vector nearest = round_to_bounds(tau, space, {}, factor,
                                           [](const Vector &x) {
                                             return Evaluation{0, 0. * x};
                                           });
    const Vector balanced = round_to_bounds(tau, space, {}, factor, error);
    EXPECT_LE(std::abs(nearest - tau).max(), 0.15);
    EXPECT_LT(error(balanced).value, error(nearest).value / 10);
    EXPECT_EQ(balanced[0], 0);
    for (const double value : balanced)
      ASSERT_TRUE(value == 0 || value == 0.3);
  }
} // namespace cloak::test

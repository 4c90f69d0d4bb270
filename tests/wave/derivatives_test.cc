#include <cloak/base/dense_algebra.h>
#include <cloak/optimize/derivative_check.h>

#include <support/fixture.h>
#include <support/program.h>

#include <gtest/gtest.h>

namespace cloak::test
{
  TEST(Derivatives, GradientAndHessianOfQMatchDifferences)
  {
    for (const char *condition :
         {"Geometry/Obstacle condition=sound-hard", "Geometry/Obstacle condition=sound-soft"})
    {
      Fixture disk(
        {"Objective/Approximation=deterministic", "Objective/Penalty weight=0", condition}, true);
      GradedObjective &objective = disk.objective();
      const Vector x = disk.wavy_design();
      const Vector a = column(random_matrix(count(x), 1, 1));
      constexpr double h = 1e-5;
      const Evaluation above = objective.evaluate(x + h * a);
      const Evaluation below = objective.evaluate(x - h * a);
      const double slope = total(objective.evaluate(x).gradient * a);
      objective.accept();
      EXPECT_NEAR((above.value - below.value) / (2 * h), slope, 1e-6 * std::abs(slope));
      EXPECT_LT(distance(as_column(objective.apply_hessian(x, a)),
                         as_column((above.gradient - below.gradient) / (2 * h))),
                1e-6);
    }
  }

  TEST(Derivatives, TheGaussNewtonFactorIsTheHessianWhereNothingScatters)
  {
    Fixture empty({"Objective/Approximation=deterministic", "Objective/Penalty weight=0",
                   "Geometry/Obstacle radius=0", "Waves/Angles=0, 70", "Waves/Weights=1, 3"});
    GradedObjective &objective = empty.objective();
    const Vector x(0., empty.model->space().n_cloak_cells());
    objective.evaluate(x);
    objective.accept();
    const Matrix u = objective.stiff_factor(x, false);
    const Matrix a = random_matrix(count(x), 1, 2);
    EXPECT_LT(distance(product(u, transposed_product(u, a)),
                       as_column(objective.apply_hessian(x, column(a)))),
              1e-3);
  }

  class ObjectiveGradient : public testing::TestWithParam<std::pair<const char *, Words>>
  {
  };

  TEST_P(ObjectiveGradient, MatchesDifferencesOnAMeshWithHangingNodes)
  {
    Fixture disk(Words{"Solver/Sample tolerance=1e-12"} + GetParam().second, true);
    GradedObjective &objective = disk.objective();
    objective.map.set_stage(2);
    const Vector x = disk.wavy_design();
    const Vector a = column(random_matrix(count(x), 1, 3));
    const double slope = total(objective.evaluate(x).gradient * a);
    constexpr double h = 1e-5;
    EXPECT_NEAR((objective.evaluate(x + h * a).value - objective.evaluate(x - h * a).value) /
                  (2 * h),
                slope, 1e-5 * std::abs(slope));
  }

  INSTANTIATE_TEST_SUITE_P(
    Each, ObjectiveGradient,
    testing::ValuesIn(std::vector<std::pair<const char *, Words>>{
      {"Linear", {"Objective/Approximation=linear"}},
      {"Quadratic", {}},
      {"SampleAverage", {"Objective/Approximation=sample average"}},
      {"FactorizedSamples",
       {"Objective/Approximation=sample average", "Solver/Sample iterations=0"}},
      {"ControlVariate", {"Objective/Approximation=control variate"}},
      {"CVaR",
       {"Objective/Approximation=sample average", "Objective/Risk=CVaR",
        "Objective/CVaR level=0.6"}},
      {"QuadraticCVaR", {"Objective/Risk=CVaR", "Objective/Model samples=200"}},
      {"LinearCVaR",
       {"Objective/Risk=CVaR", "Objective/Model samples=200", "Objective/Approximation=linear"}},
      {"WeightedWaves",
       {"Waves/Frequencies=0.3, 0.4", "Waves/Angles=0, 100", "Waves/Weights=1, 2, 0, 0.5"}},
      {"WorstWave", {"Waves/Angles=0, 100", "Objective/Wave combination=worst"}},
      {"Filter", {"Design/Minimum feature size=0.6"}},
      {"TwoMaterials", {"Design/Minimum feature size=0.6", "Design/Two materials=true"}},
      {"Focus",
       {"Objective/Goal=focus", "Objective/Target centre=2.2, 2.2", "Geometry/Obstacle radius=0"}},
      {"Shield", {"Objective/Goal=shield", "Objective/Target centre=2.2, 2.2"}},
      {"PointSource", {"Waves/Point sources=-2.5, 2.5"}},
      {"Loss", {"Design/Attenuation=0.05"}},
      {"ObliqueHarmonics",
       axial + Words{"Waves/Angles=0, 40", "Objective/Approximation=control variate"}},
      {"GeneralPrior",
       {"Uncertainty/Alpha=1.7", "Uncertainty/Gamma=20, 3; 3, 8 + x", "Uncertainty/Mean=0.02 * y",
        "Uncertainty/Boundary condition=Robin"}}}),
    [](const auto &instance) { return instance.param.first; });
} // namespace cloak::test

#include <cloak/base/dense_algebra.h>
#include <cloak/uncertainty/validation.h>
#include <cloak/wave/wave_hessian.h>

#include <support/fixture.h>

#include <gtest/gtest.h>

#include <numeric>

namespace cloak::test
{
  namespace
  {
    /// Those of CQ'', from both matrices in full.
    Vector dense_eigenvalues(Model &model)
    {
      Frequency &frequency = model.waves().frequencies[0];
      const int n = model.space().noise().layout->rows();
      const Matrix units = Matrix::Identity(n, n);
      Eigenpairs<double> covariance = eigenpairs(model.noise()->apply_covariance(units));
      Matrix &root = covariance.vectors;
      for (int i = 0; i < root.rows(); ++i)
        for (int j = 0; j < root.columns(); ++j)
          root(i, j) *= std::sqrt(std::abs(covariance.values[j]));
      const Matrix hessian = WaveHessian(frequency, 0).apply(model.space().noise().basis, units);
      return eigenpairs(transposed_product(root, product(hessian, root))).values;
    }

    Expansion of_samples(const Vector &q)
    {
      return {0, 0, {}, {}, q, Matrix(1, count(q)), Matrix(0, count(q))};
    }
  } // namespace

  TEST(TraceEstimator, EigenvaluesMatchADenseSolveAndTheWarmStartSharpensThem)
  {
    Fixture disk({"Objective/Eigenvalues=20", "Objective/Oversampling=15"});
    GradedObjective &objective = disk.objective();
    const auto error = [&]
    {
      objective.evaluate(disk.wavy_design());
      objective.accept();
      const Vector found = as_vector(objective.accepted().waves[0].eigenvalues);
      const Vector exact = dense_eigenvalues(*disk.model);
      return distance(as_column(found[std::slice(0, 10, 1)]),
                      as_column(exact[std::slice(0, 10, 1)]));
    };
    const double double_pass = error();
    EXPECT_LT(double_pass, 2e-3);
    EXPECT_LT(error(), double_pass / 10);
  }

  TEST(TraceEstimator, CopesWithAHessianOfLowRank)
  {
    // With no scatterer, only the few waves that a small disk radiates are left.
    Fixture disk({"Geometry/Obstacle radius=0", "Waves/Frequencies=0.02",
                  "Discretization/Cells per wavelength=60",
                  "Discretization/Cloak cells per wavelength=80", "Objective/Eigenvalues=60"});
    const Assessment result =
      disk.objective().assess(Vector(0., disk.model->space().n_cloak_cells()));
    const double trace = dense_eigenvalues(*disk.model).sum();
    EXPECT_NEAR(result.waves[0].mean, trace / 2, 1e-6 * trace);
  }

  TEST(Validation, AgreesWithTheQuadraticMomentsWhenTheNoiseIsSmall)
  {
    Fixture disk({"Objective/Eigenvalues=40", "Uncertainty/Standard deviation=0.01",
                  "Uncertainty/Correlation length=1.5"});
    Model &model = *disk.model;
    const WaveMoments moments = disk.objective().assess(disk.wavy_design()).waves[0];
    const SampleStatistics samples =
      validate(model.waves(), *model.noise(), disk.parameters.objective, {600, {}},
               [](double, const auto &) { return true; })
        ->waves[0];
    EXPECT_NEAR(samples.mean.value, moments.mean, 3 * samples.mean.error);
    EXPECT_NEAR(samples.variance.value, moments.variance, 3 * samples.variance.error);
    EXPECT_NEAR(samples.corrected_mean.value - moments.q, moments.mean - moments.q,
                0.03 * std::abs(moments.mean - moments.q));
    EXPECT_LT(samples.corrected_mean.error, samples.mean.error / 30);
    EXPECT_LT(samples.errors[0].quadratic, samples.errors[0].linear / 10);
  }

  TEST(SampleStatistics, OfTheNumbersToAHundred)
  {
    Vector q(100);
    std::iota(std::begin(q), std::end(q), 1);
    const SampleStatistics statistics(of_samples(q), parameters_from({}).objective, 1, 90);
    EXPECT_DOUBLE_EQ(statistics.mean.value, 50.5);
    EXPECT_DOUBLE_EQ(statistics.variance.value, 100. * 101 / 12);
    EXPECT_DOUBLE_EQ(statistics.mean.error, std::sqrt(101. / 12));
    EXPECT_DOUBLE_EQ(statistics.quantiles[3], 50.5);
    EXPECT_NEAR(statistics.cvar, 98, 1e-9);
    EXPECT_DOUBLE_EQ(statistics.exceedance->value, 0.1);
  }

  TEST(Risk, SmoothedCVaROfNormalSamplesIsNearItsFormula)
  {
    const ObjectiveSettings settings =
      parameters_from({"Objective/Approximation=sample average", "Objective/Risk=CVaR",
                       "Objective/CVaR smoothing=0.01"})
        .objective;
    const Expansion samples = of_samples(3. + column(random_matrix(40000, 1, 1)));
    const double beyond_mean = std::exp(-1.644854 * 1.644854 / 2) / std::sqrt(2 * pi) / 0.05;
    EXPECT_NEAR(compute_risk(settings, 1, samples).value, 3 + beyond_mean, 0.04);
    EXPECT_NEAR(compute_risk(settings, -1, samples).value, -3 + beyond_mean, 0.04);
  }

  TEST(Risk, TheCVaROfTheLinearExpansionIsThatOfANormalDistribution)
  {
    Fixture disk({"Objective/Approximation=linear", "Objective/Risk=CVaR"});
    const WaveMoments wave = disk.objective().assess(disk.wavy_design()).waves[0];
    EXPECT_NEAR((wave.risk - wave.q) / std::sqrt(wave.variance), 2.063, 0.12);
  }

  TEST(Risk, AHeavierWaveCountsForMoreInEveryGoal)
  {
    const ObjectiveSettings settings =
      parameters_from({"Objective/Wave combination=worst"}).objective;
    for (const double sign : {1, -1})
    {
      const Vector terms{3 * sign, 3 * sign};
      const Combination worst = combine_waves(settings, sign, terms, {1, 1.1}, {2, 2});
      EXPECT_GT(worst.factors[1], 2 * worst.factors[0]);
      EXPECT_NEAR((combine_waves(settings, sign, terms + Vector{0, 1e-7}, {1, 1.1}, {2, 2}).value -
                   worst.value) /
                    1e-7,
                  worst.factors[1], 1e-4);
    }
  }

  TEST(Risk, TheControlVariateNeverGoesBelowZeroAndKeepsItsDerivatives)
  {
    const ObjectiveSettings settings =
      parameters_from({"Objective/Approximation=control variate"}).objective;
    int n_guarded = 0;
    for (unsigned int seed = 0; seed < 200; ++seed)
    {
      // A model that has nothing to do with the samples.
      const Expansion expansion{1,
                                0.5,
                                gram_matrix(random_matrix(3, 3, seed)),
                                {},
                                std::abs(column(random_matrix(5, 1, seed + 1))),
                                random_matrix(1, 5, seed + 2),
                                random_matrix(3, 5, seed + 3)};
      const Risk risk = compute_risk(settings, 1, expansion);
      ASSERT_GE(risk.mean, 0);
      ASSERT_GE(risk.variance, 0);
      n_guarded += risk.by_linear_variance < 1 ? 1 : 0;
      const auto moved = [&](const double h)
      {
        Expansion other = expansion;
        other.sampled[0] += h;
        other.slopes(0, 1) += h;
        other.hessian(2, 2) += h;
        other.linear_variance += h;
        other.q += h;
        return compute_risk(settings, 1, other).value;
      };
      ASSERT_NEAR((moved(1e-7) - moved(-1e-7)) / 2e-7,
                  risk.by_sampled[0] + risk.by_slopes[1] + risk.by_hessian(2, 2) +
                    risk.by_linear_variance + risk.by_q,
                  1e-4)
        << seed;
    }
    EXPECT_GT(n_guarded, 5);
  }

  TEST(Risk, TheWorstWaveIsTheOneWithTheLargestRatio)
  {
    const ObjectiveSettings settings =
      parameters_from({"Objective/Wave combination=worst", "Objective/Worst wave sharpness=100"})
        .objective;
    const Combination worst = combine_waves(settings, 1, {3, 1}, {1, 1}, {10, 2});
    EXPECT_NEAR(worst.value, 0.5 * 12, 1e-9);
    EXPECT_NEAR(worst.factors[0], 0, 1e-9);
  }
} // namespace cloak::test

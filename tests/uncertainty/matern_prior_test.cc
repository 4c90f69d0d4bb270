#include <cloak/base/dense_algebra.h>
#include <cloak/uncertainty/rational_power.h>

#include <support/fixture.h>
#include <support/input.h>

#include <gtest/gtest.h>

namespace cloak::test
{
  namespace
  {
    /// The prior on a solid disk of radius 2, with no wave set up.
    struct Field
    {
      explicit Field(const Words &settings)
        : parameters(parameters_from(Words{"Geometry/Obstacle radius=0", "Geometry/Cloak radius=2",
                                           "Geometry/Half width=2.5", "Discretization/Degree=1",
                                           "Discretization/Cells per wavelength=2",
                                           "Discretization/Cloak cells per wavelength=30"} +
                                     settings)),
          grid(make_geometry(parameters.geometry, {parameters.discretization})->make_mesh(),
               Communicator()),
          space(discretize(grid, 1)), prior(*space, parameters.noise.prior, parameters.noise.seed),
          nodes(space->noise().layout->rows())
      {
        const CellLattice cells = grid.lattice(1, true);
        for (int k = 0; k < count(cells.points); ++k)
          nodes[space->noise().basis.rows[k]] = cells.points[k];
      }

      int node_near(const Point &x) const
      {
        return static_cast<int>(std::min_element(nodes.begin(), nodes.end(),
                                                 [&](const Point &a, const Point &b)
                                                 { return norm(a - x) < norm(b - x); }) -
                                nodes.begin());
      }

      Vector covariance_with(const int node) const
      {
        Matrix load(count(nodes), 1);
        load(node, 0) = 1;
        return column(prior.apply_covariance(load));
      }

      double variance_at(const Point &x) const
      {
        return covariance_with(node_near(x))[node_near(x)];
      }

      Parameters parameters;
      Grid<2> grid;
      std::unique_ptr<Discretization> space;
      MaternPrior prior;
      std::vector<Point> nodes;
    };

    double matern_correlation(const double nu, const double x)
    {
      return std::pow(2, 1 - nu) / std::tgamma(nu) * std::pow(x, nu) * std::cyl_bessel_k(nu, x);
    }
  } // namespace

  TEST(MaternPrior, VarianceAndCorrelationMatchTheTheory)
  {
    for (const double alpha : {1.5, 2., 3.})
    {
      SCOPED_TRACE(alpha);
      const Field field({"Uncertainty/Alpha=" + std::to_string(alpha), "Uncertainty/Gamma=2",
                         "Uncertainty/Delta=18"});
      const double nu = alpha - 1;
      const double variance = 1 / (nu * 4 * pi * 2 * std::pow(18, nu));
      const int centre = field.node_near({0, 0});
      const Vector covariance = field.covariance_with(centre);
      // The roughest field has the most variance below the size of a cell.
      EXPECT_NEAR(covariance[centre], variance, (alpha < 2 ? 0.04 : 0.01) * variance);
      for (const Point &x : {Point(0.2, 0), Point(0.3, 0.4), Point(0, -0.9)})
      {
        const int node = field.node_near(x);
        EXPECT_NEAR(covariance[node] / variance,
                    matern_correlation(nu, 3 * norm(field.nodes[node] - field.nodes[centre])),
                    0.005);
      }
    }
  }

  TEST(MaternPrior, DeviationAndLengthGiveThatField)
  {
    const Field field(
      {"Uncertainty/Standard deviation=0.03", "Uncertainty/Correlation length=0.8"});
    EXPECT_NEAR(std::sqrt(field.variance_at({0, 0})), 0.03, 3e-4);
    EXPECT_NEAR(field.covariance_with(field.node_near({0, 0}))[field.node_near({0.8, 0})] / 9e-4,
                0.14, 0.01);
  }

  TEST(MaternPrior, ATensorStretchesTheCorrelation)
  {
    const Field field({"Uncertainty/Gamma=4, 0; 0, 1", "Uncertainty/Delta=25"});
    const int centre = field.node_near({0, 0});
    const Vector covariance = field.covariance_with(centre);
    for (const Point &x : {Point(0.5, 0), Point(0, 0.5)})
    {
      const Point offset = field.nodes[field.node_near(x)] - field.nodes[centre];
      EXPECT_NEAR(covariance[field.node_near(x)] / covariance[centre],
                  matern_correlation(1, 5 * std::hypot(offset[0] / 2, offset[1])), 0.01);
    }
  }

  TEST(MaternPrior, VaryingCoefficientsSetTheLocalVariance)
  {
    const Field field({"Uncertainty/Gamma=x < 0 ? 1 : 4", "Uncertainty/Delta=x < 0 ? 30 : 120"});
    EXPECT_NEAR(field.variance_at({-1, 0}) / field.variance_at({1, 0}), 16, 0.2);
  }

  TEST(MaternPrior, TheRobinConditionEvensOutTheVariance)
  {
    const auto rise = [](const char *condition)
    {
      const Field field({"Uncertainty/Gamma=2", "Uncertainty/Delta=32", condition});
      return field.variance_at({2, 0}) / field.variance_at({0, 0});
    };
    EXPECT_NEAR(rise("Uncertainty/Boundary condition=Neumann"), 2.1, 0.2);
    EXPECT_NEAR(rise("Uncertainty/Boundary condition=Robin"), 1, 0.2);
  }

  TEST(MaternPrior, SamplesHaveItsCovariance)
  {
    for (const char *alpha :
         {"Uncertainty/Alpha=2", "Uncertainty/Alpha=1.5", "Uncertainty/Alpha=3"})
    {
      const Fixture disk(
        {alpha, "Uncertainty/Gamma=50", "Discretization/Cloak cells per wavelength=3"}, true);
      const RandomInput &prior = *disk.model->noise();
      constexpr int n = 6000;
      Matrix empirical = gram_matrix(prior.samples(Stream::validation, {0, n}).transpose());
      empirical *= 1. / n;
      const Matrix exact =
        prior.apply_covariance(Matrix::Identity(empirical.rows(), empirical.rows()));
      const double trace = exact.trace();
      const double squares = exact.squaredNorm();
      EXPECT_LT(distance(empirical, exact), 1.6 * std::sqrt((1 + trace * trace / squares) / n))
        << alpha;
    }
  }

  TEST(MaternPrior, AGammaThatIsNotPositiveDefiniteIsRefused)
  {
    for (const char *gamma : {"Uncertainty/Gamma=1, 2; 2, 1", "Uncertainty/Gamma=-1",
                              "Uncertainty/Gamma=x", "Uncertainty/Gamma=2, 1; 0, 2"})
      expect_input_error([&] { Fixture({gamma}).wavy_design(); }, {"Gamma", "positive definite"});
  }

  TEST(RationalPower, MatchesThePowerOverItsRange)
  {
    for (const double exponent : {0.02, 0.25, 0.5, 0.75, 0.98})
      for (const double highest : {1e3, 1e9})
      {
        const RationalPower power(exponent, 5, highest);
        for (int i = 0; i <= 100; ++i)
        {
          const double x = 5 * std::pow(highest / 5, i / 100.);
          ASSERT_NEAR(total(power.weights / (x + as_vector(power.shifts))) * std::pow(x, exponent),
                      1, 1e-4);
        }
      }
  }
} // namespace cloak::test

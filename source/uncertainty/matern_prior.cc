#include <cloak/base/dense_algebra.h>
#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/base/profile.h>
#include <cloak/uncertainty/matern_prior.h>
#include <cloak/uncertainty/rational_power.h>

namespace cloak
{
  namespace
  {
    /// Nearly cancels the rise in variance at a boundary; the value is that for α = 2.
    constexpr double robin_factor = 1 / 1.42;

    Vector eigenvalues_of(const EllipticCoefficients &at, const int dimension)
    {
      return eigenpairs(Matrix(at.gamma.topLeftCorner(dimension, dimension))).values;
    }
  } // namespace

  EllipticCoefficients prior_coefficients(const PriorSettings &settings, const int dimension,
                                          const Point &x)
  {
    if (settings.statistics)
    {
      const auto matern = MaternParameters::from_statistics(
        dimension, settings.alpha, settings.statistics->first, settings.statistics->second);
      return {matern.gamma * Point(1, 1, dimension - 2).asDiagonal(), matern.delta};
    }
    const auto refuse = [&](const Expression &culprit, const std::string &reason)
    {
      const bool varies =
        !settings.delta.is_constant() || !std::all_of(settings.gamma.begin(), settings.gamma.end(),
                                                      std::mem_fn(&Expression::is_constant));
      return InputError(culprit.source() + ": " + reason +
                        (varies ? ", but at " + point_text(x, dimension) + " it is not." : "."));
    };
    EllipticCoefficients at{Eigen::Matrix3d::Zero(), settings.delta(x)};
    if (at.delta <= 0)
      throw refuse(settings.delta, "Delta must be above 0");
    for (int i = 0; i < dimension; ++i)
      if (settings.gamma.size() == 1)
        at.gamma(i, i) = i == 0 ? settings.gamma[0](x) : at.gamma(0, 0);
      else
        for (int j = 0; j < dimension; ++j)
          at.gamma(i, j) = settings.gamma[i * dimension + j](x);
    if (!at.gamma.isApprox(at.gamma.transpose(), 1e-10))
      throw refuse(settings.gamma[0], "Gamma must be symmetric and positive definite");
    if (at.gamma(0, 0) <= 0 ||
        (settings.gamma.size() > 1 && eigenvalues_of(at, dimension).min() <= 0))
      throw refuse(settings.gamma[0], "Gamma must be positive definite");
    return at;
  }

  MaternParameters equivalent_matern(const EllipticCoefficients &coefficients, const int dimension,
                                     const double alpha)
  {
    const double determinant = view(eigenvalues_of(coefficients, dimension)).prod();
    return {dimension, alpha, std::pow(determinant, 1. / dimension), coefficients.delta};
  }

  double shortest_correlation_length(const EllipticCoefficients &coefficients, const int dimension,
                                     const double alpha)
  {
    const double least = eigenvalues_of(coefficients, dimension).min();
    return MaternParameters{dimension, alpha, least, coefficients.delta}.correlation_length();
  }

  MaternPrior::MaternPrior(const Discretization &space, const PriorSettings &prior_settings)
    : discretization(space), settings(prior_settings)
  {
    const PhaseTimer timer(Phase::prior);
    const int dimension = space.dimension();
    double lowest = HUGE_VAL;
    double highest = 0;
    const SparseMatrix stiffness = space.assemble_elliptic(
      [&](int, const Point &x)
      {
        EllipticCoefficients at = prior_coefficients(settings, dimension, x);
        // A square linear element has the bound 12 / h² in each direction; skewed ones need a
        // margin.
        const double trace = at.gamma.trace();
        lowest = std::min(lowest, at.delta);
        highest =
          std::max(highest, 4 * (at.delta + 12 * trace / std::pow(space.noise().shortest_edge, 2)));
        return at;
      },
      settings.robin ? robin_factor : 0);
    EllipticCoefficients identity{Eigen::Matrix3d::Zero(), 1};
    mass = space.assemble_elliptic([&](int, const Point &) { return identity; }, 0);

    const auto unknowns = std::make_shared<Unknowns>(space.noise().layout);
    inverse = factorize_real(stiffness, unknowns, dimension);
    const double fraction = std::fmod(settings.alpha / 2, 1);
    if (fraction == 0)
      return;
    const RationalPower power(fraction, space.group().min(lowest), space.group().max(highest));
    for (int j = 0; j < count(power.shifts); ++j)
    {
      SparseMatrix shifted = stiffness;
      shifted.add(power.shifts[j], mass);
      fractions.emplace_back(power.weights[j],
                             factorize_real(std::move(shifted), unknowns, dimension));
    }
  }

  Matrix MaternPrior::smoothed(Matrix fields, const int n) const
  {
    for (int i = 0; i < n; ++i)
      fields = inverse->solve(mass * fields);
    return fields;
  }

  Matrix MaternPrior::apply_root(const Matrix &loads) const
  {
    const int whole = static_cast<int>(settings.alpha / 2);
    if (fractions.empty())
      return smoothed(inverse->solve(loads), whole - 1);
    Matrix fields(loads.rows(), loads.columns());
    for (const auto &[weight, solver] : fractions)
      fields += weight * solver->solve(loads);
    return smoothed(std::move(fields), whole);
  }

  Matrix MaternPrior::apply_covariance(const Matrix &loads) const
  {
    const PhaseTimer timer(Phase::prior);
    if (settings.alpha == std::floor(settings.alpha))
      return smoothed(inverse->solve(loads), static_cast<int>(settings.alpha) - 1);
    return apply_root(mass * apply_root(loads));
  }

  Matrix MaternPrior::white_noise(const Stream stream, const Range &numbers) const
  {
    const PhaseTimer timer(Phase::prior);
    const NoiseSpace &noise = discretization.noise();
    const int n_points = noise.own_basis.points_per_cell();
    const RandomNormals random{settings.seed, stream};
    Matrix loads(noise.layout->rows(), numbers.size);
    CellValues<double> values(noise.own_basis, numbers.size);
    std::vector<double> normals(n_points);
    for (int cell = 0; cell < noise.own_basis.n_cells(); ++cell)
    {
      for (int j = 0; j < numbers.size; ++j)
      {
        random.fill(numbers.first + j, discretization.first_cloak_cell() + cell, normals.data(),
                    n_points);
        for (int q = 0; q < n_points; ++q)
          values[q][j] = std::sqrt(noise.own_weights[cell * n_points + q]) * normals[q];
      }
      values.integrate(cell, loads);
    }
    return loads;
  }

  Matrix MaternPrior::samples(const Stream stream, const Range &numbers) const
  {
    const PhaseTimer timer(Phase::prior);
    return apply_root(white_noise(stream, numbers));
  }

  std::vector<double> MaternPrior::node_identities() const
  {
    // The first corner, of all cells' in order, that lies on the node.
    const NoiseSpace &noise = discretization.noise();
    Matrix first = Matrix::Constant(noise.layout->rows(), 1, HUGE_VAL);
    const std::int64_t offset = discretization.first_cloak_cell() * noise.basis.nodes_per_cell();
    for (int k = count(noise.basis.rows) - 1; k >= 0; --k)
      first(noise.basis.rows[k], 0) = static_cast<double>(offset + k);
    noise.layout->take_minimum(first);
    return {first.data(), first.row_data(noise.layout->owned_rows())};
  }
} // namespace cloak

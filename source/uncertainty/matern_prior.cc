#include <cloak/base/dense_algebra.h>
#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/base/profile.h>
#include <cloak/parameters/parameter_lists.h>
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

  void PriorSettings::declare_parameters(ParameterValues &values)
  {
    values.declare_entry(
      "Uncertainty/Gamma", "10", Pattern::text(),
      "Gamma in the covariance (-div gamma grad + delta)^(-alpha): a number, a formula in x, y and "
      "z, or a symmetric tensor of these by rows, as in 20, 0; 0, 5.");
    values.declare_entry("Uncertainty/Delta", "50", Pattern::text(),
                         "Delta in the covariance: a number or a formula.");
    values.add_parameter(
      "Uncertainty/Alpha", &alpha, Pattern::above(0, 16),
      "The covariance's exponent, which must be above half the dimension. It may be fractional.");
    values.declare_entry(
      "Uncertainty/Standard deviation", "", Pattern::number(0),
      "The standard deviation of the error far from boundaries. The error is in the logarithm of "
      "the sound speed, in a table's parameter, or in the place of solid parts' edges. With "
      "Correlation length, it replaces Gamma and Delta. With 0 there is no such field.");
    values.declare_entry("Uncertainty/Correlation length", "", Pattern::above(0),
                         "The distance at which the correlation has fallen to about 0.13.");
    values.add_choice(
      "Uncertainty/Boundary condition", &robin, {{"Neumann", false}, {"Robin", true}},
      "Neumann raises the variance near the cloak's boundary. Robin keeps it nearly uniform.");
  }

  void PriorSettings::parse_parameters(ParameterValues &values, const int dimension)
  {
    if (alpha <= dimension / 2.)
      values.refuse("Uncertainty/Alpha",
                    text("Alpha must be above ", dimension / 2.,
                         ", half the dimension, or the field has no finite variance."));
    const auto deviation = values.optional_number("Uncertainty/Standard deviation");
    const auto length = values.optional_number("Uncertainty/Correlation length");
    if (!deviation && !length)
    {
      gamma = read_tensor(values, "Uncertainty/Gamma", dimension);
      delta = Expression(values.text_of("Uncertainty/Delta"), values.describe("Uncertainty/Delta"));
      return;
    }
    for (const char *key : {"Uncertainty/Gamma", "Uncertainty/Delta"})
    {
      if (values.is_given(key))
        values.refuse(key, "the prior is given both ways. Use Gamma and Delta, or Standard "
                           "deviation and Correlation length, and leave the other two blank.");
      values.resolve(key, "");
    }
    is_off = deviation == 0;
    if (is_off)
      return;
    if (!deviation || !length)
      values.refuse_either("Uncertainty/Standard deviation", "Uncertainty/Correlation length",
                           "Standard deviation and Correlation length go together. Give both.");
    statistics = {*deviation, *length};
  }

  bool PriorSettings::is_constant() const
  {
    return delta.is_constant() &&
           std::all_of(gamma.begin(), gamma.end(), std::mem_fn(&Expression::is_constant));
  }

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
      return InputError(
        culprit.source() + ": " + reason +
        (!settings.is_constant() ? ", but at " + point_text(x, dimension) + " it is not." : "."));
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

  MaternPrior::MaternPrior(const Discretization &space, PriorSettings prior_settings,
                           const std::uint64_t random_seed)
    : RandomInput(space, random_seed), settings(std::move(prior_settings))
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
    AssertDimension(loads.rows(), layout().rows());
    const PhaseTimer timer(Phase::prior);
    if (settings.alpha == std::floor(settings.alpha))
      return smoothed(inverse->solve(loads), static_cast<int>(settings.alpha) - 1);
    return apply_root(mass * apply_root(loads));
  }

  Matrix MaternPrior::samples(const Stream stream, const Range &numbers) const
  {
    const PhaseTimer timer(Phase::prior);
    return apply_root(white_noise(stream, numbers));
  }

} // namespace cloak

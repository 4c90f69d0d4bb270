#pragma once

#include <cloak/parameters/expression.h>
#include <cloak/solvers/linear_solver.h>
#include <cloak/uncertainty/matern_parameters.h>
#include <cloak/uncertainty/random_input.h>

namespace cloak
{
  struct PriorSettings
  {
    void declare_parameters(ParameterValues &values);
    void parse_parameters(ParameterValues &values, int dimension);

    /// Returns whether the coefficients are the same everywhere.
    bool is_constant() const;

    /// There is one entry for a scalar, or else the tensor by rows.
    std::vector<Expression> gamma;
    Expression delta;
    /// The standard deviation and the correlation length, if these replace γ and δ.
    std::optional<std::pair<double, double>> statistics;
    double alpha = 2;
    bool robin = false;
    /// A run may do without the field. Its coefficients then mean nothing.
    bool is_off = false;
    /// What the field is an error of.
    std::string name = "material";
  };

  /// Returns the coefficients at a point. Refuses a γ or δ that is not positive definite.
  EllipticCoefficients prior_coefficients(const PriorSettings &settings, int dimension,
                                          const Point &x);

  /// Returns the isotropic field with the same variance as one with these coefficients.
  MaternParameters equivalent_matern(const EllipticCoefficients &coefficients, int dimension,
                                     double alpha);

  /// Returns the correlation length in the direction in which it is shortest.
  double shortest_correlation_length(const EllipticCoefficients &coefficients, int dimension,
                                     double alpha);

  /// The Gaussian field on the cloak with covariance C = (-∇·γ∇ + δ)^(-α), less its mean.
  ///
  /// With K and M the matrices of the operator and of mass, R = (M⁻¹K)^(-α/2) M⁻¹ turns the load of
  /// white noise into a sample, and C = R M R.
  class MaternPrior : public RandomInput
  {
  public:
    /// Assembles and factorizes the operator. Collective on the group.
    MaternPrior(const Discretization &space, PriorSettings prior_settings,
                std::uint64_t random_seed);

    std::string name() const override { return settings.name; }
    Matrix samples(Stream stream, const Range &numbers) const override;
    Matrix apply_covariance(const Matrix &loads) const override;

  private:
    /// Applies (M⁻¹K)^(-n) to fields.
    Matrix smoothed(Matrix fields, int n) const;
    Matrix apply_root(const Matrix &loads) const;

    PriorSettings settings;
    SparseMatrix mass;
    std::unique_ptr<LinearSolver<double>> inverse;
    /// The terms of the fractional part of the power α/2.
    std::vector<std::pair<double, std::unique_ptr<LinearSolver<double>>>> fractions;
  };
} // namespace cloak

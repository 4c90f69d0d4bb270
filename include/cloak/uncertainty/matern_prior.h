#pragma once

#include <cloak/base/random.h>
#include <cloak/fem/discretization.h>
#include <cloak/solvers/linear_solver.h>
#include <cloak/uncertainty/matern_parameters.h>

namespace cloak
{
  /// The coefficients at a point. Refuses a γ or δ that is not positive definite.
  EllipticCoefficients prior_coefficients(const PriorSettings &settings, int dimension,
                                          const Point &x);

  /// The isotropic field with the same variance as one with these coefficients.
  MaternParameters equivalent_matern(const EllipticCoefficients &coefficients, int dimension,
                                     double alpha);

  /// The correlation length in the direction in which it is shortest.
  double shortest_correlation_length(const EllipticCoefficients &coefficients, int dimension,
                                     double alpha);

  /// The Gaussian field on the cloak with covariance C = (-∇·γ∇ + δ)^(-α), less its mean.
  ///
  /// With K and M the matrices of the operator and of mass, R = (M⁻¹K)^(-α/2) M⁻¹ turns the load of
  /// white noise into a sample, and C = R M R.
  class MaternPrior
  {
  public:
    MaternPrior(const Discretization &space, const PriorSettings &prior_settings);

    /// Turns loads into fields.
    Matrix apply_covariance(const Matrix &loads) const;

    /// The fields of the samples with these numbers.
    Matrix samples(Stream stream, const Range &numbers) const;

    /// Loads with covariance M.
    Matrix white_noise(Stream stream, const Range &numbers) const;

    /// Names for the owned rows that are the same on any number of ranks.
    std::vector<double> node_identities() const;

    const Discretization &discretization;

  private:
    /// (M⁻¹K)^(-n) of fields.
    Matrix smoothed(Matrix fields, int n) const;
    Matrix apply_root(const Matrix &loads) const;

    PriorSettings settings;
    SparseMatrix mass;
    std::unique_ptr<LinearSolver<double>> inverse;
    /// The terms of the fractional part of the power α/2.
    std::vector<std::pair<double, std::unique_ptr<LinearSolver<double>>>> fractions;
  };
} // namespace cloak

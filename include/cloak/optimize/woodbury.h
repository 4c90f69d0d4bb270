#pragma once

#include <cloak/optimize/objective.h>

#include <Eigen/Cholesky>

namespace cloak
{
  /// Applies (UUᵀ + μ mass)⁻¹ on the free entries, by the Woodbury identity. The factor U has a row
  /// for each of this rank's variables. Call set_free() and then set the damping μ before apply().
  /// All but set_damping() is collective on the search space's group.
  class WoodburyInverse
  {
  public:
    WoodburyInverse(const SearchSpace &search_space, Matrix factor);

    /// Takes 1 for a free entry, and 0 for one that is left out.
    void set_free(const Vector &free_entries);
    void set_damping(double mu);

    /// Sets and returns the μ near the guess for which this inverse H has yᵀHy = sᵀy.
    double fit_damping(const Vector &y, double s_dot_y, double guess);

    Vector apply(const Vector &load) const;
    /// Applies UUᵀ to a step, in all entries.
    Vector apply_stiff_part(const Vector &step) const;

  private:
    Matrix reduced(const Vector &x) const;

    const SearchSpace &space;
    Vector root_mass;
    /// U over the root of the mass, and the Gram matrix of its free rows.
    Matrix scaled_factor;
    Matrix gram;
    Matrix whole_gram;
    Vector free;
    double damping = 1;
    /// The Cholesky factor of that Gram matrix plus μ.
    Eigen::LLT<Eigen::MatrixXd> core;
  };
} // namespace cloak

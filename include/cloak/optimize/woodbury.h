#pragma once

#include <cloak/optimize/objective.h>

#include <Eigen/Cholesky>

namespace cloak
{
  /// (UUᵀ + μ mass)⁻¹ on the free entries, by the Woodbury identity.
  class WoodburyInverse
  {
  public:
    WoodburyInverse(const SearchSpace &search_space, Matrix factor);

    /// 1 for a free entry, and 0 for one that is left out.
    void set_free(const Vector &free_entries);
    void set_damping(double mu);

    /// Sets the μ, near the given one, for which yᵀHy = sᵀy, and returns it.
    double fit_damping(const Vector &y, double s_dot_y, double guess);

    Vector apply(const Vector &load) const;
    /// UUᵀ applied to a step in all entries.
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

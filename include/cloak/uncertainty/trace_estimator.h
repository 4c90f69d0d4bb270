#pragma once

#include <cloak/uncertainty/noise_derivatives.h>
#include <cloak/uncertainty/random_input.h>
#include <cloak/wave/wave_hessian.h>

namespace cloak
{
  /// Fields V = CZ that are orthonormal in C⁻¹, and the loads Z. With both, C⁻¹ is never applied.
  struct Subspace
  {
    Matrix basis;
    Matrix dual;
  };

  /// The Hessian Q'' on a subspace.
  struct ProjectedHessian
  {
    /// VᵀQ''V, whose eigenvalues approximate those of CQ''.
    Matrix reduced;
    /// Q''V, which spans a better subspace.
    Matrix range;
    /// Of this group's share of V, by harmonic.
    std::vector<Increments> increments;
  };

  /// The dominant eigenvalues of CQ'', by the randomized double pass:
  /// project(orthonormalize(first_pass())). Between nearby designs the last projection's range
  /// replaces the first pass. The groups of a team share out the columns.
  class TraceEstimator
  {
  public:
    TraceEstimator(const RandomInput &noise_prior, const Ranks &all_ranks, int n_vectors);

    int size() const { return width; }

    /// Q'' applied to samples of the prior.
    Matrix first_pass(const WaveHessian &hessian) const;

    /// Directions that the loads lack, as when Q'' has low rank, are filled with white noise.
    Subspace orthonormalize(Matrix loads) const;

    ProjectedHessian project(const WaveHessian &hessian, const Subspace &subspace) const;

    /// The whole double pass, where no gradient in the design is needed.
    std::pair<Subspace, Matrix> reduce(const NoiseDerivatives &derivatives) const;

    /// The sums over all columns that the gradient of tr(Ω VᵀQ''V) needs, at the cloak's points.
    MultiVector second_order_sums(const IncrementalProblem &hessian, const Subspace &subspace,
                                  const Increments &increments, const Matrix &omega) const;

  private:
    /// This group's columns. They are copied only if there are others.
    const Matrix &own_part(const Matrix &all, Matrix &copy) const;
    Matrix covariance(const Matrix &loads) const;

    /// VᵀQ''V from Q''V.
    Matrix reduced(const Subspace &subspace, const Matrix &range) const;

    const RandomInput &prior;
    const Ranks &ranks;
    int width;
    Range own;
  };
} // namespace cloak

#pragma once

#include <cloak/uncertainty/noise_derivatives.h>
#include <cloak/uncertainty/random_input.h>
#include <cloak/wave/wave_hessian.h>

namespace cloak
{
  /// A basis of fields V = CZ that are orthonormal in C⁻¹, and their dual loads Z. With both, C⁻¹
  /// is never applied.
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
    /// The incremental solutions for this group's columns of V, with an entry for each harmonic.
    std::vector<Increments> increments;
  };

  /// Finds the dominant eigenvalues of CQ'' by the randomized double pass, which is
  /// project(orthonormalize(first_pass())). Between nearby designs the last projection's range
  /// replaces the first pass. Fields and loads have a row for each node of the noise and size()
  /// columns, whose solves the column sharers share out. Every function that computes is collective
  /// on the ranks of one frequency set.
  class TraceEstimator
  {
  public:
    TraceEstimator(const RandomInput &noise_prior, const Ranks &all_ranks, int n_vectors);

    int size() const { return width; }

    /// Returns Q'' applied to samples of the prior.
    Matrix first_pass(const WaveHessian &hessian) const;

    /// Returns the subspace that the loads span. White noise fills any directions that they lack,
    /// as when Q'' has low rank.
    Subspace orthonormalize(Matrix loads) const;

    ProjectedHessian project(const WaveHessian &hessian, const Subspace &subspace) const;

    /// Does the whole double pass, without what a gradient needs. Returns V and VᵀQ''V.
    std::pair<Subspace, Matrix> reduce(const NoiseDerivatives &derivatives) const;

    /// Returns the sums over all columns that the gradient of tr(Ω VᵀQ''V) needs, at the cloak's
    /// points. Ω has size() rows and columns.
    MultiVector second_order_sums(const IncrementalProblem &hessian, const Subspace &subspace,
                                  const Increments &increments, const Matrix &omega) const;

  private:
    /// Returns this group's columns. They are copied only if there are others.
    const Matrix &own_part(const Matrix &all, Matrix &copy) const;
    Matrix covariance(const Matrix &loads) const;

    /// Returns VᵀQ''V, given Q''V.
    Matrix reduced(const Subspace &subspace, const Matrix &range) const;

    const RandomInput &prior;
    const Ranks &ranks;
    int width;
    Range own;
  };
} // namespace cloak

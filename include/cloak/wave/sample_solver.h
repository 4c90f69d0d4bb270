#pragma once

#include <cloak/wave/forward_problem.h>

#include <map>

namespace cloak
{
  /// The solutions of one source, with a column or an entry for each sample.
  struct SampleSolutions
  {
    Vector q;
    /// SampleSolver gives these fields in the system's rows.
    MultiVector scattered;
    /// The loads of each Q' on the design's cells, if asked for.
    Matrix gradients;
    /// Frequency adds a row for each receiver to the fields.
    MultiVector pressures = {};
  };

  /// What is wanted of the samples beside Q.
  enum class SampleOutput
  {
    nothing,
    gradients,
    fields
  };

  /// The samples that needed their own factorization, by their column among the samples. Each has a
  /// column for every source, so that all sources share that factorization.
  using DirectSamples = std::map<int, SampleSolutions>;

  /// Returns how many samples to solve together. The iteration holds about twice as many
  /// multivectors as a plain solve.
  inline int samples_at_once(const WaveSystem &system)
  {
    return std::max(1, system.plan.columns_at_once / 2);
  }

  /// Solves the waves in several perturbed materials, without factorizing them. The factors at the
  /// system's material precondition conjugate orthogonal conjugate gradients, which need no basis
  /// because the matrices are complex symmetric. A sample that does not converge gets a
  /// factorization after all.
  class SampleSolver
  {
  public:
    /// Each column of `samples` is a field ζ on that basis, which enters m with a minus sign.
    SampleSolver(const ForwardProblem &problem, const CloakBasis &basis, const Matrix &samples,
                 SampleOutput output, DirectSamples &factorized);

    /// Solves one source's wave for all samples. Collective on the group.
    SampleSolutions solve(const ForwardSolution &at_mean, int source) const;

  private:
    /// Returns the loads of the change in ⟦f_j,·⟧₀ that sample j makes, and sets the L² norms of
    /// the f_j. These are the columns of `fields`, or else all equal the point values `common`.
    MultiVector perturbation(const MultiVector &contrasts, const MultiVector &fields,
                             const MultiVector *common, Vector &norms) const;
    /// Adds to the fields the response of each sample to its load, and flags those that did not
    /// converge.
    void add_response(MultiVector residual, MultiVector &fields, std::vector<bool> &failed) const;
    Matrix gradients(const MultiVector &change, const MultiVector &total_at_mean,
                     const MultiVector &adjoints) const;
    SampleSolutions solve_directly(int sample) const;

    const ForwardProblem &forward;
    WaveSystem &system;
    SampleOutput wanted;
    DirectSamples &direct;
    /// Each sample's m, and by how much it changes the coefficients of ⟦·,·⟧₀.
    Matrix materials;
    MultiVector contrast;
  };
} // namespace cloak

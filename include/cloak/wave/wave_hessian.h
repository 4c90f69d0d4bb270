#pragma once

#include <cloak/wave/frequency.h>
#include <cloak/wave/incremental_problem.h>

namespace cloak
{
  /// The second and third derivatives of one wave's Q. Its harmonics see the same error, so they
  /// are summed before any moment is taken. The constructor is collective on the group, and the
  /// other functions also on the harmonic sharers.
  class WaveHessian
  {
  public:
    WaveHessian(Frequency &frequency, int source);

    /// Sums IncrementalProblem::apply_hessian(). `kept` gets an entry for each harmonic held here.
    Matrix apply(const CloakBasis &basis, const Matrix &directions,
                 std::vector<Increments> *kept = nullptr) const;

    /// Sums IncrementalProblem::taylor_gradient(). `sums_of` gives the second-order sums of the
    /// harmonic with that index in `kept`. If it is empty, they are zero.
    Vector taylor_gradient(
      double c, const Vector &d,
      const std::function<MultiVector(const IncrementalProblem &, int harmonic)> &sums_of) const;

  private:
    const Communicator &harmonic_sharers;
    /// These are the wave's harmonics that this group holds.
    std::vector<IncrementalProblem> harmonics;
    int point_rows;
  };
} // namespace cloak

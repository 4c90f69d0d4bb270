#pragma once

#include <cloak/wave/frequency.h>
#include <cloak/wave/incremental_problem.h>

namespace cloak
{
  /// The second and third derivatives of one wave's Q. Its harmonics see the same error, so they
  /// are summed before any moment is taken.
  class WaveHessian
  {
  public:
    WaveHessian(Frequency &frequency, int source);

    /// As for IncrementalProblem, with the fields of each harmonic.
    Matrix apply(const CloakBasis &basis, const Matrix &directions,
                 std::vector<Increments> *kept = nullptr) const;

    /// Likewise. `sums_of` gives the second-order sums of a harmonic, and may be empty.
    Vector taylor_gradient(
      double c, const Vector &d,
      const std::function<MultiVector(const IncrementalProblem &, int harmonic)> &sums_of) const;

  private:
    const Communicator &harmonic_sharers;
    /// Those of this group that the wave has.
    std::vector<IncrementalProblem> harmonics;
    int stack_rows;
  };
} // namespace cloak

#pragma once

#include <cloak/wave/forward_problem.h>

namespace cloak
{
  /// What the derivatives of one wave's Q need. The total field w and the adjoint p are each one
  /// column of point values; see CloakBasis.
  struct Linearization
  {
    MultiVector total;
    MultiVector adjoint;
    /// The density of Q' in m at each of the cloak's points: 2 Re ⟦p,w⟧₁.
    Vector gradient;
    int source = 0;
  };

  /// Solves p = A⁻¹Wū. The matrix is symmetric, so the forward problem's factorization serves.
  class AdjointProblem
  {
  public:
    explicit AdjointProblem(WaveSystem &wave_system) : system(wave_system) {}

    /// Returns a linearization for each source. Collective on the group.
    std::vector<Linearization> solve(const ForwardSolution &forward) const
    {
      return linearize(forward, system.solve(forward.observed.adjoint_load, WaveSystem::adjoint));
    }
    /// Builds the linearizations from known adjoints: the system's rows, and a column a source.
    std::vector<Linearization> linearize(const ForwardSolution &forward,
                                         const MultiVector &fields) const;

  private:
    WaveSystem &system;
  };
} // namespace cloak

#pragma once

#include <cloak/wave/forward_problem.h>

namespace cloak
{
  /// What the derivatives of one wave's Q need: its total field w and adjoint p as stacks.
  struct Linearization
  {
    MultiVector total;
    MultiVector adjoint;
    /// The density of Q' in m: 2 Re ⟦p,w⟧₁.
    Vector gradient;
  };

  /// p = A⁻¹Wū. The matrix is symmetric, so the forward problem's factorization serves.
  class AdjointProblem
  {
  public:
    explicit AdjointProblem(WaveSystem &wave_system) : system(wave_system) {}

    /// One for each source.
    std::vector<Linearization> solve(const ForwardSolution &forward) const
    {
      return linearize(forward, system.solve(forward.observed.adjoint_load));
    }
    /// The same from adjoint fields that are known.
    std::vector<Linearization> linearize(const ForwardSolution &forward,
                                         const MultiVector &fields) const;

  private:
    WaveSystem &system;
  };
} // namespace cloak

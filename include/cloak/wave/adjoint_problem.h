#pragma once

#include <cloak/wave/forward_problem.h>

namespace cloak
{
  /// What the derivatives of one wave's Q need: its total field w and adjoint p at the cloak's
  /// points.
  struct Linearization
  {
    /// The density of Q' in m: 4 Re(κ p w).
    Vector gradient(const ComplexVector &kappa) const;

    Block total;
    Block adjoint;
  };

  /// p = A⁻¹Wū. The matrix is symmetric, so the forward problem's factorization serves.
  class AdjointProblem
  {
  public:
    explicit AdjointProblem(WaveSystem &wave_system) : system(wave_system) {}

    /// One for each source.
    std::vector<Linearization> solve(const ForwardSolution &forward) const;

  private:
    WaveSystem &system;
  };
} // namespace cloak

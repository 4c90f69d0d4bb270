#pragma once

#include <cloak/base/random.h>
#include <cloak/wave/forward_problem.h>

namespace cloak
{
  /// Modes of an order beyond the wavenumber times the cloak's radius hardly radiate.
  int count_radiating_modes(const WaveSystem &system);

  /// The fields that the cloak can radiate into the observed region, orthonormal there. Few matter,
  /// and they hardly depend on the design, so one set gives the Gauss-Newton Hessian at any design.
  class OutgoingModes
  {
  public:
    /// Finds at most that many, by a randomized range finder at the system's current material.
    /// The groups of the team share the work.
    OutgoingModes(WaveSystem &wave_system, int n, std::uint64_t seed,
                  const Communicator &column_sharers);

    /// This group's columns of U, where UUᵀ is the weighted sum of the sources' Gauss-Newton
    /// Hessians on the design's cells. It takes one block of adjoint solves, however many sources
    /// there are.
    Matrix gauss_newton_factor(const ForwardSolution &forward, const Vector &weights,
                               const Communicator &column_sharers) const;

  private:
    WaveSystem &system;
    MultiVector adjoint_loads;
  };
} // namespace cloak

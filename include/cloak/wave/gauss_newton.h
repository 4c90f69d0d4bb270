#pragma once

#include <cloak/base/random.h>
#include <cloak/wave/forward_problem.h>

namespace cloak
{
  /// Returns how many modes the cloak radiates: those of an order beyond the wavenumber times its
  /// radius hardly do. It is no more than the goal can tell apart. Collective on the group.
  int count_radiating_modes(const WaveSystem &system);

  /// The fields that the cloak can radiate into the observed region, orthonormal there. Few matter,
  /// and they hardly depend on the design, so one set gives the Gauss-Newton Hessian at any design.
  class OutgoingModes
  {
  public:
    /// Finds at most n modes, by a randomized range finder at the system's current material.
    /// Collective on the group and on `column_sharers`, which share out the solves.
    OutgoingModes(WaveSystem &wave_system, int n, std::uint64_t seed,
                  const Communicator &column_sharers);

    /// Returns this group's columns of U, which has the design's rows. UUᵀ is the sum of the
    /// sources' Gauss-Newton Hessians, with a weight for each source. It takes one adjoint solve
    /// for each mode, however many sources there are. Collective on the group.
    Matrix gauss_newton_factor(const ForwardSolution &forward, const Vector &weights,
                               const Communicator &column_sharers) const;

  private:
    WaveSystem &system;
    MultiVector adjoint_loads;
  };
} // namespace cloak

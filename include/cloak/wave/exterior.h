#pragma once

#include <cloak/solvers/unknowns.h>
#include <cloak/wave/operator_term.h>

namespace cloak
{
  /// The parts of one frequency's system that do not depend on the cloak's material, assembled once
  /// for all the harmonics that the sources have. The constructor is collective on the group.
  struct Exterior
  {
    Exterior(const Discretization &discretization, Physics wave_physics, double frequency,
             std::vector<Source> all_sources, std::shared_ptr<const SparseMatrix> goal_matrix,
             int fewest_harmonics = 1);

    const Discretization &space;
    Physics physics;
    std::vector<Source> sources;
    double wavenumber;
    int n_harmonics;
    OperatorTerms terms;
    /// The sparse part of the Observation, which all frequencies share.
    std::shared_ptr<const SparseMatrix> observation;
    /// Entry 0 is for harmonic 0. Entry 1 is for all others, if any, which vanish on the axis.
    std::vector<std::shared_ptr<const Unknowns>> unknowns;
    /// The Helmholtz operator with the walls, and with the host's material in the cloak.
    std::shared_ptr<HarmonicMatrix> bare;
  };
} // namespace cloak

#pragma once

#include <cloak/solvers/unknowns.h>
#include <cloak/wave/operator_term.h>

namespace cloak
{
  /// What does not depend on the cloak's material at one frequency, assembled once for all the
  /// harmonics that the sources have.
  struct Exterior
  {
    Exterior(const Discretization &discretization, Physics wave_physics, double frequency,
             const std::vector<Source> &sources, std::shared_ptr<const SparseMatrix> goal_matrix,
             const SolverSettings &solver);

    const Discretization &space;
    Physics physics;
    double wavenumber;
    int n_harmonics;
    OperatorTerms terms;
    /// The sparse part of the Observation, which all frequencies share.
    std::shared_ptr<const SparseMatrix> observation;
    /// Those of harmonic 0, and those of the others, which vanish on the axis.
    std::vector<std::shared_ptr<const Unknowns>> unknowns;
    /// The Helmholtz operator with the walls, and with the host's material in the cloak.
    std::shared_ptr<HarmonicMatrix> bare;
    /// What an iterative solver adds to that operator, or null.
    std::shared_ptr<HarmonicMatrix> overlap;
  };
} // namespace cloak

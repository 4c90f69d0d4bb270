#pragma once

#include <cloak/solvers/cycle_space.h>
#include <cloak/solvers/linear_solver.h>

namespace cloak
{
  /// GMRES solves at most this many columns together, and restarts after this many steps.
  constexpr int krylov_columns = 8;
  constexpr int krylov_restart = 40;

  /// Returns a solver that needs neither the entries nor the factors of its matrix: Belos's GMRES
  /// on the real 2 × 2 system, with a TwoGridCycle. All its matrices must be those of one wave,
  /// since it keeps the cycle's factors for as long as they work. Where it stalls, it goes on with
  /// the next coarse space.
  std::unique_ptr<HelmholtzSolver> make_iterative_solver(const SolverSettings &settings,
                                                         std::shared_ptr<const Unknowns> unknowns,
                                                         std::unique_ptr<const CycleSpaces> spaces,
                                                         int dimension);
} // namespace cloak

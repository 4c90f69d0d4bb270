#pragma once

#include <cloak/solvers/linear_solver.h>

// The solvers of the real block system [[Re A, -Im A], [Im A, Re A]], through Trilinos.
namespace cloak
{
  /// GMRES solves this many columns together, and restarts after this many steps.
  constexpr int krylov_columns = 8;
  constexpr int krylov_restart = 200;

  /// Amesos's LU factorization.
  std::unique_ptr<HelmholtzSolver>
  make_block_direct_solver(const std::shared_ptr<const Unknowns> &unknowns);

  /// Belos's GMRES, with one overlapping subdomain a rank and impedance conditions between them.
  std::unique_ptr<HelmholtzSolver>
  make_block_iterative_solver(const SolverSettings &settings,
                              const std::shared_ptr<const Unknowns> &unknowns, int dimension);
} // namespace cloak

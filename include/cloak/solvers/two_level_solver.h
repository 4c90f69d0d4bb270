#pragma once

#include <cloak/solvers/linear_solver.h>

namespace cloak
{
  /// Turns loads into the fields that solve the same problem in a subspace.
  using CoarseSolve = std::function<MultiVector(const MultiVector &)>;

  /// Conjugate gradients for a complex symmetric matrix (COCG). The preconditioner is a coarse
  /// solve between two steps of damped Jacobi. It needs no factors of its own matrix.
  ///
  /// The rows that `is_coarse` marks get only what the coarse solve gives them. The result is then
  /// the Galerkin solution in a smaller space, whose residual is not zero in those rows. So the
  /// tolerance is on the preconditioned residual, which estimates the field's error. Each solve
  /// must be given one.
  std::unique_ptr<HelmholtzSolver> make_two_level_solver(std::shared_ptr<const Unknowns> unknowns,
                                                         CoarseSolve coarse_solve,
                                                         std::vector<bool> is_coarse);
} // namespace cloak

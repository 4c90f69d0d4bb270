#pragma once

#include <cloak/parallel/communicator.h>

namespace cloak
{
  /// Multiplies the columns by a matrix. Each rank gives and gets its own rows.
  using Multiplication = std::function<MultiVector(const MultiVector &)>;

  /// Replaces each column b by the x that Belos's GMRES finds for Ax = b, without a restart. It
  /// solves the real system of the real and the imaginary parts, and stops once every residual is
  /// below the absolute tolerance. Returns the number of steps. Collective on the group.
  int solve_by_gmres(const Communicator &group, const Multiplication &multiply, MultiVector &block,
                     double tolerance, int most_steps);
} // namespace cloak

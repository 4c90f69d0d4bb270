#pragma once

#include <cloak/parallel/communicator.h>

namespace cloak
{
  /// Gives each cell one of two values: the nearer one, except that undecided cells take whichever
  /// keeps |Uᵀ(change of τ)| small. With UUᵀ the Gauss-Newton Hessian, their rounding errors then
  /// cancel in the scattered field. U may have no columns.
  Vector round_to_two_values(const Vector &tau, double lower, double upper, const Matrix &factor,
                             const Communicator &group);
} // namespace cloak

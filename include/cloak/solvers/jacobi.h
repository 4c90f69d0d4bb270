#pragma once

#include <cloak/solvers/unknowns.h>

namespace cloak
{
  /// Steps of Jacobi's method, which reduce the part of an error that changes from node to node.
  /// Every function is collective on the group.
  class Jacobi
  {
  public:
    /// The rows that `is_left_out` marks are never changed.
    Jacobi(std::shared_ptr<const Unknowns> numbering, const SparseMatrix &matrix,
           const std::vector<bool> &is_left_out);

    /// Adds D⁻¹ times the collected residuals to the fields, where D is the matrix's diagonal. The
    /// step has that length, over the largest eigenvalue of D⁻¹A.
    void step(double length, const MultiVector &residual, MultiVector &fields) const;

  private:
    std::shared_ptr<const Unknowns> unknowns;
    /// D⁻¹ over that eigenvalue, in the rows of this rank's unknowns.
    MultiVector scaling;
  };
} // namespace cloak

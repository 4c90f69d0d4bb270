#pragma once

#include <cloak/solvers/interface_solver.h>
#include <cloak/solvers/multifrontal.h>

namespace cloak
{
  /// A direct solver for a mesh on any number of ranks. Each rank eliminates the unknowns that only
  /// it has, with a Multifrontal. That leaves a Schur complement on the *interface*, the unknowns
  /// that several ranks share. MUMPS factorizes the sum of those. One rank has no interface. Every
  /// function is collective on the group.
  template <typename T>
  class Substructuring
  {
  public:
    Substructuring(const Unknowns &unknowns, const SparsityPattern &pattern, int dimension,
                   Precision precision = Precision::full);

    /// Returns false on all ranks if the elimination is not stable on one.
    [[nodiscard]] bool factorize(const SparseMatrix &matrix);

    /// Replaces the collected load by the solution in the rows of this rank's unknowns.
    void solve(Dense<T> &block) const;

  private:
    Communicator group;
    Multifrontal interior;
    std::unique_ptr<InterfaceSolver<T>> interface;
  };
} // namespace cloak

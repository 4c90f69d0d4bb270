#pragma once

#include <cloak/base/sparse.h>
#include <cloak/parallel/node_layout.h>

namespace cloak
{
  /// Numbers the rows that a solver works on: those that neither hang nor are fixed at zero.
  struct Unknowns
  {
    /// `fixed` has an entry for each row, or is empty. A row is fixed if any rank says so.
    /// Collective on the layout's group.
    explicit Unknowns(std::shared_ptr<const NodeLayout> nodes, const std::vector<bool> &fixed = {});

    /// Throws if a stored entry is not finite on any rank. This and the next three are collective.
    void check_finite(const SparseMatrix &matrix) const;
    /// Collects a load, and clears the fixed rows.
    template <typename T>
    void restrict_load(Dense<T> &load) const;
    /// Returns the collected load less the matrix times the field.
    template <typename T>
    Dense<T> residual(const SparseMatrix &matrix, const Dense<T> &load,
                      const Dense<T> &field) const;
    /// Returns the Euclidean norm of each column, over the unknowns.
    Vector norms(const MultiVector &block) const;

    std::shared_ptr<const NodeLayout> layout;
    /// For each row, its number in the group or -1.
    std::vector<int> numbers;
    /// The rows of this rank's unknowns, whose numbers follow on from `first`.
    std::vector<int> owned_rows;
    int first = 0;
    int size = 0;
  };
} // namespace cloak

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

    std::shared_ptr<const NodeLayout> layout;
    /// For each row, its number in the group or -1.
    std::vector<int> numbers;
    /// The rows of this rank's unknowns, whose numbers follow on from `first`.
    std::vector<int> owned_rows;
    int first = 0;
    int size = 0;
  };
} // namespace cloak

#pragma once

#include <cloak/base/sparsity_pattern.h>
#include <cloak/parallel/communicator.h>

namespace cloak
{
  /// The rows of a symmetric pattern in an order of elimination that fills in little. Eigen's
  /// minimum degree is quick to find.
  std::vector<int> minimum_degree(const SparsityPattern &pattern);

  /// METIS's place for each unknown in the order of elimination, on the group's root. The ranks
  /// give the entries of one triangle. All numbers count from 1. It is better for large patterns.
  std::vector<int> nested_dissection(int n_unknowns, const std::vector<int> &rows,
                                     const std::vector<int> &columns, const Communicator &group);
} // namespace cloak

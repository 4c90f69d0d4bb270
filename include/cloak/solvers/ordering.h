#pragma once

#include <cloak/base/sparsity_pattern.h>
#include <cloak/parallel/communicator.h>

namespace cloak
{
  /// Returns the first n rows of a symmetric pattern in Eigen's approximate minimum degree order,
  /// which is quick to find and fills in little. It takes into account that the other rows stay.
  std::vector<int> minimum_degree(const SparsityPattern &pattern, int n);

  /// Returns all its rows in the order of METIS's nested dissection. In 3D only that keeps the
  /// fronts small.
  std::vector<int> nested_dissection(const SparsityPattern &pattern);

  /// Returns each unknown's place in METIS's order of elimination, on the group's root only. Each
  /// rank gives its entries of one triangle, and all numbers count from 1. Collective on `group`.
  std::vector<int> nested_dissection(int n_unknowns, const std::vector<int> &rows,
                                     const std::vector<int> &columns, const Communicator &group);
} // namespace cloak

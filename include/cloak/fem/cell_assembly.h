#pragma once

#include <cloak/base/sparse.h>
#include <cloak/parallel/node_layout.h>

namespace cloak
{
  /// Returns the pattern that couples each cell's rows. A hanging node's parents stand in for it.
  std::shared_ptr<const SparsityPattern>
  pattern_of_cells(const NodeLayout &layout, const std::vector<int> &cell_rows, int nodes_per_cell);

  /// Adds the matrix of a cell with the given rows, with its hanging nodes resolved.
  template <typename T>
  void add_cell_matrix(const NodeLayout &layout, const int *rows, const Dense<T> &cell_matrix,
                       SparseMatrix &matrix);
} // namespace cloak

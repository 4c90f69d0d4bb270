#pragma once

#include <cloak/base/sparse.h>
#include <cloak/parallel/node_layout.h>

namespace cloak
{
  /// Collects cells or faces, and gives the pattern that couples the rows of each. A hanging node's
  /// parents stand in for it.
  struct CellPattern
  {
    void add(const int *rows, int n_nodes);
    std::shared_ptr<const SparsityPattern> finish() const
    {
      return SparsityPattern::of_cliques(layout.rows(), starts, members);
    }

    const NodeLayout &layout;
    std::vector<std::size_t> starts{0};
    std::vector<int> members = {};
  };

  /// Returns that pattern for cells of one size.
  std::shared_ptr<const SparsityPattern>
  pattern_of_cells(const NodeLayout &layout, const std::vector<int> &cell_rows, int nodes_per_cell);

  /// Adds the matrix of a cell with the given rows, with its hanging nodes resolved.
  template <typename T>
  void add_cell_matrix(const NodeLayout &layout, const int *rows, const Dense<T> &cell_matrix,
                       SparseMatrix &matrix);
} // namespace cloak

#pragma once

#include <cloak/parallel/node_layout.h>

namespace cloak
{
  /// The nodes of continuous elements of one degree on this rank's cells. The cells are in the
  /// grid's order, and the nodes of each in lexicographic order.
  struct NodeSpace
  {
    int degree() const { return count(nodes_1d) - 1; }
    int nodes_per_cell() const
    {
      return count(nodes_1d) * count(nodes_1d) * (dimension == 3 ? count(nodes_1d) : 1);
    }
    int n_cells() const { return count(cell_rows) / nodes_per_cell(); }
    const int *rows_of(const int cell) const
    {
      return &cell_rows[std::size_t(cell) * nodes_per_cell()];
    }

    int dimension = 2;
    /// The nodes along an edge of the unit cell.
    std::vector<double> nodes_1d;
    std::shared_ptr<const NodeLayout> layout = {};
    std::vector<int> cell_rows = {};
  };
} // namespace cloak

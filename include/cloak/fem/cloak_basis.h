#pragma once

#include <cloak/base/dense.h>
#include <cloak/base/row_kernel.h>

#include <numeric>

namespace cloak
{
  /// A map from nodal values to the quadrature points of the cloak's cells. The wave, the noise and
  /// the design each have one, so the same kernels serve all three.
  struct CloakBasis
  {
    int nodes_per_cell() const { return values.columns(); }
    int points_per_cell() const { return values.rows(); }
    int n_cells() const { return count(rows) / nodes_per_cell(); }
    const int *cell_rows(const int cell) const
    {
      return &rows[static_cast<std::size_t>(cell) * nodes_per_cell()];
    }

    /// The fields at all points. Wide blocks should go cell by cell instead, through CellValues.
    template <typename T>
    Dense<T> at_points(const Dense<T> &fields) const;

    /// The loads of densities at all points, with the given quadrature weights.
    template <typename T>
    Dense<T> integrate(const Dense<T> &densities, const Vector &weights) const;

    /// The shape functions, by point and node. They are the same on every cell.
    Matrix values;
    /// The rows of each cell's nodes in a block.
    std::vector<int> rows;
    int n_rows = 0;
  };

  /// The values of a block of columns at the points of one cell at a time.
  template <typename T>
  class CellValues
  {
  public:
    CellValues(const CloakBasis &space, const int columns)
      : basis(space), by_node(space.nodes_per_cell(), space.points_per_cell()),
        points(space.points_per_cell()), values(space.points_per_cell(), columns)
    {
      std::iota(points.begin(), points.end(), 0);
      for (const int q : points)
        for (int i = 0; i < by_node.rows(); ++i)
          by_node(i, q) = basis.values(q, i);
    }

    void evaluate(int cell, const Dense<T> &fields);
    /// Adds the values, tested with each shape function, to the loads. They must hold the weights
    /// already.
    void integrate(int cell, Dense<T> &loads) const;

    T *operator[](const int q) { return values.row(q); }

  private:
    const CloakBasis &basis;
    Matrix by_node;
    std::vector<int> points;
    Dense<T> values;
  };
} // namespace cloak

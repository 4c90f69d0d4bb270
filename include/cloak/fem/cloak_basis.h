#pragma once

#include <cloak/base/dense.h>

namespace cloak
{
  /// A map from nodal values to the quadrature points of the cloak's cells. The wave, the noise and
  /// the design each have one, so the same kernels serve all three.
  ///
  /// At each point it gives a *stack*: the value and, if the basis has gradients, the derivatives
  /// along the axes. A block at the points has a row for each entry of each stack.
  struct CloakBasis
  {
    int nodes_per_cell() const { return values.columns(); }
    int points_per_cell() const { return values.rows(); }
    int rows_per_point() const { return 1 + inverse_jacobians.columns(); }
    int n_cells() const { return count(rows) / nodes_per_cell(); }
    const int *cell_rows(const int cell) const
    {
      return &rows[std::size_t(cell) * nodes_per_cell()];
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
    /// With gradients: the shape functions' in the unit cell, and each point's ∂ξ/∂x transposed,
    /// both with a row for each point and axis.
    Matrix unit_gradients;
    Matrix inverse_jacobians;
  };

  /// The stacks of a block of columns at the points of one cell at a time.
  template <typename T>
  class CellValues
  {
  public:
    CellValues(const CloakBasis &space, int columns);

    void evaluate(int cell, const Dense<T> &fields);

    /// Adds the values, tested with each shape function, to the loads. They must hold the weights
    /// already, and are spent. The loads are in the cell's rows, unless others are given.
    void integrate(int cell, Dense<T> &loads, const int *rows = nullptr);

    /// Takes the stacks of the shape functions, with a column for each.
    void evaluate_shapes(int cell);

    T *operator[](const int row) { return values.row_data(row); }

  private:
    /// From the unit cell's axes to those of space, or the transpose of that.
    template <bool transposed>
    void map_gradients(int cell);

    const CloakBasis &basis;
    /// The stacks of the shape functions on the unit cell, by row and node.
    Matrix unit_shapes;
    Dense<T> values;
  };
} // namespace cloak

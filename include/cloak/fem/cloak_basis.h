#pragma once

#include <cloak/base/dense.h>

namespace cloak
{
  /// A map from nodal values to the quadrature points of the cloak's cells. The wave, the noise and
  /// the design each have one, so the same kernels serve all three.
  ///
  /// At each point it gives rows_per_point() rows: the value and, if the basis has gradients, the
  /// derivatives along the axes. *Point values* are a matrix with those rows for each point of each
  /// of this rank's cloak cells, and a column for each field. Nothing here communicates.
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

    /// Returns the point values of fields with `n_rows` rows. For many columns, use CellValues.
    template <typename T>
    Dense<T> at_points(const Dense<T> &fields) const;

    /// Tests point values with each shape function, given a quadrature weight for each point.
    /// Returns loads with `n_rows` rows.
    template <typename T>
    Dense<T> integrate(const Dense<T> &densities, const Vector &weights) const;

    /// The shape functions, by point and node. They are the same on every cell.
    Matrix values;
    /// For each cell in turn, the rows of its nodes in a field. A field has `n_rows` rows.
    std::vector<int> rows;
    int n_rows = 0;
    /// A basis with gradients holds those of the shape functions on the unit cell, and each point's
    /// ∂ξ/∂x transposed. Both have a row for each point and axis.
    Matrix unit_gradients;
    Matrix inverse_jacobians;
    /// A scalar basis may have further functions that are known only at the points. Each point then
    /// has the first of its further rows in a field, or -1, and a row with those functions' values.
    std::vector<int> further_rows = {};
    Matrix further_values = {};
  };

  /// The point values of a fixed number of columns, on one cell at a time.
  template <typename T>
  class CellValues
  {
  public:
    CellValues(const CloakBasis &space, int columns);

    void evaluate(int cell, const Dense<T> &fields);

    /// Tests the values with each shape function and adds them to the loads, in the cell's rows or
    /// in `rows`. The values must include the quadrature weights, and are overwritten.
    void integrate(int cell, Dense<T> &loads, const int *rows = nullptr);

    /// Sets the values to those of the cell's shape functions, with a column for each.
    void evaluate_shapes(int cell);

    T *operator[](const int row) { return values.row_data(row); }

  private:
    /// Maps gradients from the unit cell's axes to those of space, or applies the transpose.
    template <bool transposed>
    void map_gradients(int cell);
    /// Visits the point in the cell, the row in a field and the value of each further function.
    template <typename Visitor>
    void for_each_further_term(int cell, const Visitor &visit) const;

    const CloakBasis &basis;
    /// The point values of the shape functions on the unit cell, with a column for each node.
    Matrix unit_shapes;
    Dense<T> values;
  };
} // namespace cloak

#pragma once

#include <cloak/base/row_kernel.h>
#include <cloak/fem/node_space.h>

// This is the method of deal.II's MatrixFree: a table for the whole cell is applied as a small one
// along each axis in turn, with one cell in each lane of the vector registers. That class has only
// the lanes that deal.II was built with, which in Debian is one. tests/benchmarks/cell_operator.cc
// compares the two.
namespace cloak
{
  /// Returns the Lagrange polynomials of some nodes on [0, 1], or their slopes, by point and node.
  Matrix lagrange_table(const std::vector<double> &nodes, const std::vector<double> &points,
                        bool of_slopes = false);

  /// The number of cells in a *batch*, which are treated together.
  constexpr int batch_size = detail::lanes;

  /// A real number for each cell of a batch, and a complex one.
  using BatchNumber = detail::Packet<batch_size>;
  struct BatchValue
  {
    Complex operator[](const int lane) const
    {
      return {real.entries[lane], imaginary.entries[lane]};
    }

    BatchNumber real{};
    BatchNumber imaginary{};
  };

  /// Values at the nodes or points of a batch, in lexicographic order.
  using BatchValues = std::vector<BatchValue>;

  /// A list of cells in batches, with the rows of their nodes.
  class CellBatches
  {
  public:
    /// `rows` has the rows of one cell after the other. A node whose row is -1 is left out.
    CellBatches(const std::vector<int> &rows, int nodes_per_cell);

    int size() const { return count(interleaved) / (n_nodes * batch_size); }
    /// Reads one column at a batch's nodes.
    void gather(int batch, const MultiVector &from, int column, BatchValues &values) const;
    /// Adds the values at a batch's nodes to one column.
    void scatter(int batch, const BatchValues &values, int column, MultiVector &to) const;

  private:
    int n_nodes;
    /// The rows by batch, node and lane.
    std::vector<int> interleaved;
  };

  /// Applies a table along one axis of a cell. The axes before it must have the table's number of
  /// rows, and those after it its number of columns. With `adds`, the result is added to `out`.
  void apply_along_axis(const Matrix &table, int axis, int dimension, const BatchValues &in,
                        BatchValues &out, bool adds = false);

  /// Applies a table along every axis. The result replaces the values.
  void apply_along_all_axes(const Matrix &table, int dimension, BatchValues &values,
                            BatchValues &scratch);
} // namespace cloak

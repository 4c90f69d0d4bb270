#pragma once

#include <cloak/base/dense.h>

#include <array>

namespace cloak
{
  /// Returns the Lagrange polynomials of some nodes on [0, 1], or their slopes, by point and node.
  Matrix lagrange_table(const std::vector<double> &nodes, const std::vector<double> &points,
                        bool of_slopes = false);

  /// The Kronecker product of three small tables, one for each axis of a cell. It is applied axis
  /// by axis, which is known as sum factorization. Rows are in lexicographic order, and a 2D cell
  /// has a third table of 1 × 1.
  class TensorProduct
  {
  public:
    explicit TensorProduct(std::array<Matrix, 3> of_axes) : tables(std::move(of_axes)) {}

    TensorProduct transposed() const;
    /// Returns the product whose entries are those of this one times those of another.
    TensorProduct entrywise_times(const TensorProduct &other) const;

    int rows() const { return tables[0].rows() * tables[1].rows() * tables[2].rows(); }
    int columns() const { return tables[0].columns() * tables[1].columns() * tables[2].columns(); }

    /// Adds the product with `input`, which has columns() rows, to `output`, which has rows() rows.
    void add_product(const MultiVector &input, MultiVector &output) const;

  private:
    std::array<Matrix, 3> tables;
    mutable std::array<std::vector<double>, 2> scratch;
  };
} // namespace cloak

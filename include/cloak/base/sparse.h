#pragma once

#include <cloak/base/dense.h>
#include <cloak/base/sparsity_pattern.h>

namespace cloak
{
  /// A part of a matrix that is applied without storing its entries.
  class UnassembledMatrix
  {
  public:
    virtual ~UnassembledMatrix() = default;

    /// Adds the product with the fields to the loads.
    virtual void add_product(const MultiVector &fields, MultiVector &loads) const = 0;
    /// Adds the diagonal to a load of one column. Near hanging nodes an estimate will do.
    virtual void add_diagonal(MultiVector &diagonal) const = 0;
  };

  /// Entries of a symmetric or Hermitian matrix, without their mirror images. Those in the same
  /// place add up.
  struct Triplets
  {
    void add(const int row, const int column, const Complex &value)
    {
      rows.push_back(row);
      columns.push_back(column);
      values.push_back(value);
    }
    void reserve(const std::size_t n)
    {
      rows.reserve(n);
      columns.reserve(n);
      values.reserve(n);
    }

    std::vector<int> rows;
    std::vector<int> columns;
    ComplexVector values;
  };

  /// What one rank's cells add to a matrix. The whole matrix is the sum over the ranks of a group.
  /// A real matrix leaves the imaginary part empty. Products do not communicate: they turn fields
  /// into loads, as NodeLayout defines those, with the pattern's rows and any number of columns.
  struct SparseMatrix
  {
    SparseMatrix() = default;
    SparseMatrix(std::shared_ptr<const SparsityPattern> entries, bool is_complex);

    Complex value(const std::size_t k) const
    {
      return {real[k], imaginary.empty() ? 0 : imaginary[k]};
    }

    /// Adds a multiple of a matrix with the same pattern.
    void add(double factor, const SparseMatrix &other);

    Matrix operator*(const Matrix &field) const;
    MultiVector operator*(const MultiVector &field) const;

    /// Returns the diagonal as a load of one column.
    MultiVector diagonal() const;

    /// Returns only the given rows of the product of the stored entries with `field`.
    MultiVector multiply_rows(const std::vector<int> &rows, const MultiVector &field) const;

    /// Returns the rows that hold a nonzero entry.
    std::vector<int> occupied_rows() const;
    /// Returns the submatrix of these sorted rows and the same columns, or an empty matrix if at
    /// most half of its entries are stored.
    MultiVector dense_part(const std::vector<int> &rows) const;

    std::shared_ptr<const SparsityPattern> pattern;
    std::vector<double> real;
    std::vector<double> imaginary;
    /// These add to the stored entries. Only an iteration can solve with them.
    std::vector<std::shared_ptr<const UnassembledMatrix>> unassembled;
  };
} // namespace cloak

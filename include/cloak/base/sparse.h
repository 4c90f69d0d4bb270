#pragma once

#include <cloak/base/dense.h>
#include <cloak/base/sparsity_pattern.h>

namespace cloak
{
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

    /// Returns only the given rows of the product with `field`.
    MultiVector multiply_rows(const std::vector<int> &rows, const MultiVector &field) const;

    /// Returns the rows that hold a nonzero entry.
    std::vector<int> occupied_rows() const;
    /// Returns the submatrix of these sorted rows and the same columns, or an empty matrix if at
    /// most half of its entries are stored.
    MultiVector dense_part(const std::vector<int> &rows) const;

    std::shared_ptr<const SparsityPattern> pattern;
    std::vector<double> real;
    std::vector<double> imaginary;
  };
} // namespace cloak

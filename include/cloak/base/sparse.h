#pragma once

#include <cloak/base/dense.h>
#include <cloak/base/sparsity_pattern.h>

namespace cloak
{
  /// What one rank's cells add to a matrix. The whole matrix is the sum over the ranks of a group.
  /// A real matrix leaves the imaginary part empty. Its products use the row kernel.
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

    /// Only the given rows of the product.
    MultiVector multiply_rows(const std::vector<int> &rows, const MultiVector &field) const;

    /// The rows that hold an entry other than zero.
    std::vector<int> occupied_rows() const;
    /// The entries in these rows and columns, which are sorted, if most of them are there; or else
    /// nothing.
    MultiVector dense_part(const std::vector<int> &rows) const;

    std::shared_ptr<const SparsityPattern> pattern;
    std::vector<double> real;
    std::vector<double> imaginary;
  };
} // namespace cloak

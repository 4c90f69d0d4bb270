#pragma once

#include <cloak/base/dense.h>

// Eigen's products and decompositions are slow to compile, so one file holds them. They use the
// BLAS, and none of them communicates.
namespace cloak
{
  /// Returns a b.
  Matrix product(const Matrix &a, const Matrix &b);
  MultiVector product(const MultiVector &a, const MultiVector &b);

  /// Returns aᵀ b, with no conjugation.
  Matrix transposed_product(const Matrix &a, const Matrix &b);
  MultiVector transposed_product(const MultiVector &a, const MultiVector &b);

  /// Returns aᵀ a.
  Matrix gram_matrix(const Matrix &a);

  /// Returns one row, whose entry j is the sum over i of a(i, j) b(i, j), with no conjugation.
  MultiVector column_products(const MultiVector &a, const MultiVector &b);

  /// Eigenvalues by falling magnitude, and their orthonormal vectors as columns.
  template <typename T>
  struct Eigenpairs
  {
    Vector values;
    Dense<T> vectors;
  };

  /// Returns the eigenpairs of the symmetric or Hermitian part of the square matrix a.
  template <typename T>
  Eigenpairs<T> eigenpairs(const Dense<T> &a);

} // namespace cloak

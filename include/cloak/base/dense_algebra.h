#pragma once

#include <cloak/base/dense.h>

// Eigen's products and decompositions, which are slow to compile, in one file and on the BLAS.
namespace cloak
{
  /// a b
  Matrix product(const Matrix &a, const Matrix &b);
  MultiVector product(const MultiVector &a, const MultiVector &b);

  /// aᵀ b, with no conjugation.
  Matrix transposed_product(const Matrix &a, const Matrix &b);
  MultiVector transposed_product(const MultiVector &a, const MultiVector &b);

  /// aᵀ a
  Matrix gram_matrix(const Matrix &a);

  /// The sum over the rows of a(i, j) b(i, j), for each column j, with no conjugation.
  MultiVector column_products(const MultiVector &a, const MultiVector &b);

  /// Eigenvalues by falling magnitude, and their orthonormal vectors as columns.
  template <typename T>
  struct Eigenpairs
  {
    Vector values;
    Dense<T> vectors;
  };

  /// The eigenpairs of the symmetric or Hermitian part of a.
  template <typename T>
  Eigenpairs<T> eigenpairs(const Dense<T> &a);

} // namespace cloak

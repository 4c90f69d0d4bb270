#pragma once

#include <cloak/base/dense.h>

// Eigen's products and decompositions, which are slow to compile, in one file and on the BLAS.
namespace cloak
{
  /// a b
  Matrix product(const Matrix &a, const Matrix &b);
  Block product(const Block &a, const Block &b);

  /// aᵀ b, with no conjugation.
  Matrix transposed_product(const Matrix &a, const Matrix &b);
  Block transposed_product(const Block &a, const Block &b);

  /// aᵀ a
  Matrix gram_matrix(const Matrix &a);

  /// The sum over the rows of a(i, j) b(i, j), for each column j, with no conjugation.
  Block column_products(const Block &a, const Block &b);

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

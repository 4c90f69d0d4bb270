#pragma once

#include <cloak/base/dense.h>

namespace cloak
{
  /// a b
  template <typename T>
  Dense<T> product(const Dense<T> &a, const Dense<T> &b);
  Block product(const Block &a, const Matrix &b);

  /// aᵀ b, with no conjugation.
  template <typename T>
  Dense<T> transposed_product(const Dense<T> &a, const Dense<T> &b);

  /// aᵀ a
  Matrix gram_matrix(const Matrix &a);

  template <typename T>
  Dense<T> transposed(const Dense<T> &a);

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

  /// The Cholesky factorization of a + shift I.
  class Cholesky
  {
  public:
    Cholesky(Matrix a, double shift);
    Vector solve(Vector right_side) const;

  private:
    Matrix factor;
  };

  /// The x that minimizes |a x - b|, for a with at least as many rows as columns.
  Vector least_squares(const Matrix &a, Vector b);
} // namespace cloak

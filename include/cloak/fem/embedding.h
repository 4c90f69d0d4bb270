#pragma once

#include <cloak/fem/discretization.h>
#include <cloak/fem/tensor_product.h>

namespace cloak
{
  /// Returns the matrix that interpolates from a cell's nodes in one space to its nodes in another.
  /// It has a row for each node of `to`, and a column for each node of `from`.
  Matrix cell_interpolation(const Discretization &from, const Discretization &to);

  /// A wave's space as a subspace of one of higher degree on the same grid.
  class Embedding
  {
  public:
    Embedding(const Discretization &subspace, const Discretization &richer_space);

    /// Returns the subspace's fields as fields of the richer space. Collective on the group.
    MultiVector prolong(const MultiVector &fields) const;

    /// Applies the transpose of prolong() to collected loads. It does not communicate.
    MultiVector restrict(const MultiVector &loads) const;

  private:
    const Discretization &coarse;
    const Discretization &rich;
    TensorProduct interpolation;
    /// For each node of each cell of the richer space, whether it gets its value from that cell.
    std::vector<bool> is_given_here;
  };
} // namespace cloak

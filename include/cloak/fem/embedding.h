#pragma once

#include <cloak/base/sparse.h>
#include <cloak/fem/sum_factorization.h>

namespace cloak
{
  /// Returns the matrix that interpolates from a cell's nodes in one space to its nodes in another.
  /// It has a row for each node of `to`, and a column for each node of `from`.
  Matrix cell_interpolation(const NodeSpace &from, const NodeSpace &to);

  /// A space as a subspace of one of higher degree on the same grid. Both must outlive this.
  class Embedding
  {
  public:
    Embedding(const NodeSpace &subspace, const NodeSpace &richer_space);

    /// Returns the subspace's fields as fields of the richer space. Collective on the group.
    MultiVector prolong(const MultiVector &fields) const;

    /// Applies the transpose of prolong() to collected loads. It does not communicate.
    MultiVector restrict(const MultiVector &loads) const;

  private:
    const NodeSpace &coarse;
    const NodeSpace &rich;
    Matrix interpolation;
    CellBatches coarse_cells;
    /// The fields are continuous, so only one cell gives each owned node its value.
    CellBatches rich_cells;
  };
} // namespace cloak

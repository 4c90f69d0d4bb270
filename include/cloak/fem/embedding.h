#pragma once

#include <cloak/fem/discretization.h>

namespace cloak
{
  /// Takes a cell's nodal values in one space to those of the same polynomial at the nodes of
  /// another.
  Matrix cell_interpolation(const Discretization &from, const Discretization &to);

  /// A wave's space as a subspace of one of higher degree on the same grid.
  class Embedding
  {
  public:
    Embedding(const Discretization &subspace, const Discretization &richer_space);

    /// The same fields in the richer space.
    MultiVector prolong(const MultiVector &fields) const;

    /// Its transpose, for loads that have been collected.
    MultiVector restrict(const MultiVector &loads) const;

  private:
    struct Entry
    {
      int rich_row;
      int row;
      double weight;
    };

    const Discretization &coarse;
    const Discretization &rich;
    std::vector<Entry> entries;
  };
} // namespace cloak

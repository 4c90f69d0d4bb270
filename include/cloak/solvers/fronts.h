#pragma once

#include <cloak/base/sparsity_pattern.h>

namespace cloak
{
  /// Unknowns that are eliminated together, as one dense matrix with their neighbours.
  struct Front
  {
    /// The rows are in the order of elimination, so the pivots come first.
    std::vector<int> rows;
    int n_pivots = 0;
    /// The last fronts that still wait for their parent are this one's children.
    int n_children = 0;
  };

  /// Some pivots of a front, with the diagonal block D and the block B to its right. Its part of
  /// the factors is [D⁻¹, -D⁻¹B], by rows.
  struct FrontPanel
  {
    const int *rows;
    int n_rows;
    int n_pivots;
    bool is_complex;
    std::size_t offset;
  };

  /// Returns the fronts that eliminate these rows of a symmetric pattern, each after its children.
  /// The `kept` rows are never pivots, and are all that is left of a front without a parent. The
  /// mesh's dimension decides the ordering.
  std::vector<Front> find_fronts(const SparsityPattern &pattern, std::vector<int> rows,
                                 int dimension, const std::vector<int> &kept = {});
} // namespace cloak

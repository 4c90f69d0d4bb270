#pragma once

#include <cloak/base/sparsity_pattern.h>

namespace cloak
{
  /// A cell of the coarse mesh, with the cells that it will be refined into.
  struct Tree
  {
    double n_cells = 1;
    bool is_cloak = false;
    /// The work of one of its cells.
    double weight = 1;
    /// The direction in which it lies from the middle of a 2D domain.
    double angle = 0;
  };

  /// p4est gives each rank a stretch of a curve that runs through the trees in turn. The cloak and
  /// the rest are worked on at different times, so each stretch should have its share of both, and
  /// a short border. This returns such an order: around the middle of a 2D domain if that is good
  /// enough, and otherwise by a partition from METIS. For that it also changes the weights a
  /// little, so that the stretches end where METIS's parts do. `neighbours` has a row for each
  /// tree.
  std::vector<int> order_trees(std::vector<Tree> &trees, const SparsityPattern &neighbours,
                               int dimension, int n_ranks);
} // namespace cloak

#pragma once

#include <cloak/mesh/grid.h>

namespace cloak
{
  /// Marks for refinement the cells with the largest indicators, which together hold the given
  /// fraction of the group's sum. Cells whose indicators differ only by rounding, as in a symmetric
  /// problem, fare alike.
  void mark_largest(const Vector &indicators, double fraction, const Communicator &group,
                    std::vector<Mark> &marks);

  /// Marks for coarsening the unmarked cells with the smallest indicators, up to the given
  /// fraction.
  void mark_smallest(const Vector &indicators, double fraction, const Communicator &group,
                     std::vector<Mark> &marks);
} // namespace cloak

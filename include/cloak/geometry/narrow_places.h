#pragma once

#include <cloak/geometry/edge_index.h>

namespace cloak
{
  /// Whether a width is measured through a region (a neck) or between its pieces (a gap).
  enum class Across
  {
    matter,
    gap
  };

  /// Returns the width of the narrowest neck or gap that has a corner on one side, or infinity if
  /// none is within `reach`. The distance between two edges must have a local minimum there, so a
  /// wedge does not count. `counts` must accept at least one of the two ends.
  double narrowest_at_corners(
    const EdgeIndex &edges, Across across, double reach,
    const std::function<bool(const Point &)> &counts = [](const Point &) { return true; });
} // namespace cloak

// Necks of a region, and gaps between its pieces.
#pragma once

#include <cloak/geometry/edge_index.h>

namespace cloak
{
  enum class Across
  {
    matter,
    gap
  };

  /// The width of the narrowest neck or gap that has a corner on one side, if that is below
  /// `reach`, and otherwise infinity. Such a place is one where the distance between two edges has
  /// a local minimum, so a wedge has none. Only places for which `counts` accepts either end are
  /// found.
  double narrowest_at_corners(
    const EdgeIndex &edges, Across across, double reach,
    const std::function<bool(const Point &)> &counts = [](const Point &) { return true; });
} // namespace cloak

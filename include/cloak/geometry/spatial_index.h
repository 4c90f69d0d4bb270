#pragma once

#include <cloak/base/point.h>

#include <memory>
#include <vector>

namespace cloak
{
  /// An R-tree of boxes or points. Queries return indices into the list that it was built from.
  class SpatialIndex
  {
  public:
    explicit SpatialIndex(const std::vector<Box> &boxes);
    explicit SpatialIndex(const std::vector<Point> &points);

    /// Returns the entries that overlap or touch the box, in ascending order.
    std::vector<int> overlapping(const Box &box) const;
    int nearest(const Point &point) const;

  private:
    struct Tree;
    std::shared_ptr<const Tree> tree;
  };
} // namespace cloak

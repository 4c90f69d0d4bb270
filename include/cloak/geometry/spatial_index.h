#pragma once

#include <cloak/base/point.h>

#include <memory>
#include <vector>

namespace cloak
{
  /// An R-tree of boxes, which answers with their places in the list.
  class SpatialIndex
  {
  public:
    explicit SpatialIndex(const std::vector<Box> &boxes);
    explicit SpatialIndex(const std::vector<Point> &points);

    /// In rising order.
    std::vector<int> overlapping(const Box &box) const;
    int nearest(const Point &point) const;

  private:
    struct Tree;
    std::shared_ptr<const Tree> tree;
  };
} // namespace cloak

#pragma once

#include <cloak/geometry/polygons.h>
#include <cloak/geometry/spatial_index.h>

#include <functional>

namespace cloak
{
  /// The point of a polygon's edge that is nearest to a query point.
  struct EdgePlace
  {
    int loop = -1;
    int edge = -1;
    /// This runs from 0 at the edge's first corner to 1 at its second.
    double along = 0;
    double distance = HUGE_VAL;
    /// This says whether the query point lies in the region. Only EdgeIndex::nearest() sets it.
    bool inside = false;

    double signed_distance() const { return inside ? distance : -distance; }
  };

  /// Finds the edges of some polygons that are near a point.
  class EdgeIndex
  {
  public:
    /// Only the edges for which `counts(loop, edge)` holds are found.
    explicit EdgeIndex(
      Polygons region, const std::function<bool(int, int)> &counts = [](int, int) { return true; });

    /// If there are no edges, the result has the loop -1 and an infinite distance.
    EdgePlace nearest(const Point &point) const;
    std::vector<EdgePlace> within(const Point &point, double radius) const;

    const Polygons &loops() const { return polygons; }

  private:
    EdgePlace place_on(int entry, const Point &point) const;

    Polygons polygons;
    std::vector<std::pair<int, int>> edges;
    std::optional<SpatialIndex> index;
  };
} // namespace cloak

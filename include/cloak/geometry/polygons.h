#pragma once

#include <cloak/geometry/polygon_sets.h>

#include <optional>

namespace cloak
{
  /// Two edges that meet, each known by its polygon and its first point.
  struct Crossing
  {
    std::array<int, 2> polygons;
    std::array<int, 2> edges;
    Point place;
  };

  /// Returns a place where the polygons cross or touch themselves or each other, if there is one.
  std::optional<Crossing> find_crossing(const std::vector<Polygon> &polygons);

  bool contains(const Polygon &polygon, const Point &point);
  double perimeter(const Polygon &polygon);

  /// Returns the polygon with fewer points. No point that is dropped is farther than the tolerance
  /// from the result.
  Polygon simplified(const Polygon &polygon, double tolerance);

  inline const Point &next(const Polygon &polygon, const std::size_t i)
  {
    return polygon[(i + 1) % polygon.size()];
  }

  /// These return outward unit normals of a counter-clockwise polygon. Edge i starts at corner i.
  Point edge_normal(const Polygon &polygon, int edge);
  Point corner_normal(const Polygon &polygon, int corner);
  /// Returns the angle by which the polygon turns at a corner, in radians and positive to the left.
  double turn_at(const Polygon &polygon, int corner);

  inline Polygon box_polygon(const Box &box)
  {
    return {box.lower, {box.upper[0], box.lower[1]}, box.upper, {box.lower[0], box.upper[1]}};
  }

  /// Returns the regular polygon with n corners that has the disk's area.
  Polygon disk_polygon(const Point &centre, double radius, int n);
} // namespace cloak

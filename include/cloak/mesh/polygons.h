#pragma once

#include <cloak/input/outline_file.h>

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

  /// A place where the polygons cross or touch themselves or each other.
  std::optional<Crossing> find_crossing(const std::vector<Polygon> &polygons);

  bool contains(const Polygon &polygon, const Point &point);
  double perimeter(const Polygon &polygon);

  /// The polygon without the points that it needs no more than the tolerance.
  Polygon simplified(const Polygon &polygon, double tolerance);

  /// The boundary of the union of counter-clockwise polygons, each grown by a distance with round
  /// corners. Outer boundaries run counter-clockwise and holes clockwise.
  std::vector<Polygon> grown_union(const std::vector<Polygon> &polygons, double distance,
                                   double arc_tolerance);
} // namespace cloak

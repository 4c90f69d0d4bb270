// These functions turn the curves of drawings into chains of points. `step` is the largest angle,
// in radians, by which a chain may turn at a point.
#pragma once

#include <cloak/base/point.h>

#include <array>
#include <vector>

namespace cloak
{
  /// Returns the points centre + major cos t + minor sin t, for t from `from` to `from + sweep`.
  std::vector<Point> elliptic_arc(const Point &centre, const Point &major, const Point &minor,
                                  double from, double sweep, double step);

  /// Returns a circular arc between two points. The bulge is the tangent of a quarter of the arc's
  /// angle, and is positive for an arc that runs counter-clockwise.
  std::vector<Point> bulged_edge(const Point &from, const Point &to, double bulge, double step);

  /// A rational B-spline.
  struct Nurbs
  {
    /// Returns whether the degree, knots, points and weights fit together, as chain() requires.
    bool is_sound() const;
    std::vector<Point> chain(double step) const;

    int degree = 0;
    std::vector<double> knots;
    std::vector<Point> points;
    std::vector<double> weights;
  };

  /// Returns the cubic spline that CAD programs draw through the points, parametrized by chord
  /// length. An open spline has the given tangents at its ends, or no curvature where one is zero.
  std::vector<Point> curve_through(std::vector<Point> points, bool is_closed,
                                   const std::array<Point, 2> &tangents, double step);

  /// Returns convex pieces that cover a band along a chain, with mitred corners and flat ends.
  /// `widths` has the widths at both ends of each edge. An edge of width 0 gives no piece.
  std::vector<std::vector<Point>> band_along(const std::vector<Point> &chain,
                                             const std::vector<std::array<double, 2>> &widths);
} // namespace cloak

// The curves of drawings, as chains of points. `step` is the angle in radians by which a chain may
// turn at each.
#pragma once

#include <cloak/base/point.h>

#include <array>
#include <vector>

namespace cloak
{
  /// centre + major cos t + minor sin t, from t = `from` through `sweep`.
  std::vector<Point> elliptic_arc(const Point &centre, const Point &major, const Point &minor,
                                  double from, double sweep, double step);

  /// The bulge is the tangent of a quarter of the arc's angle, and positive counter-clockwise.
  std::vector<Point> bulged_edge(const Point &from, const Point &to, double bulge, double step);

  /// A rational B-spline.
  struct Nurbs
  {
    bool is_sound() const;
    std::vector<Point> chain(double step) const;

    int degree = 0;
    std::vector<double> knots;
    std::vector<Point> points;
    std::vector<double> weights;
  };

  /// The cubic spline through the points that CAD programs draw. Its parameter is the length of the
  /// chords. An open one leaves each end along the given tangent or, where that is zero, straight.
  std::vector<Point> curve_through(std::vector<Point> points, bool is_closed,
                                   const std::array<Point, 2> &tangents, double step);

  /// Convex pieces that together cover a band along a chain, with mitred corners and flat ends.
  /// `widths` has the band's width at both ends of each edge. There are none if all are 0.
  std::vector<std::vector<Point>> band_along(const std::vector<Point> &chain,
                                             const std::vector<std::array<double, 2>> &widths);
} // namespace cloak

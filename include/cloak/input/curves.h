// The curves of drawings, as chains of points. `step` is the angle in radians by which a chain may
// turn at each.
#pragma once

#include <cloak/base/point.h>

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

  /// A cubic spline through the points, in their chords' length.
  std::vector<Point> curve_through(std::vector<Point> points, bool is_closed, double step);
} // namespace cloak

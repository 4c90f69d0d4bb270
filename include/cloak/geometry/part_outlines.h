// These functions make the outlines of parts fit for manufacture.
#pragma once

#include <cloak/geometry/polygons.h>
#include <functional>

namespace cloak
{
  /// Returns similar outlines within `room` that have no holes, and no part or gap narrower than
  /// the feature size. Their corners are evenly spaced, about a sixth of that size apart.
  Polygons tidied(const Polygons &outlines, const Polygons &room, double feature);

  /// Points form a closed loop, or a chain whose two ends stay in place.
  enum class Ends
  {
    joined,
    kept
  };

  /// Resamples a loop with corners about `spacing` apart, and preserves its area locally.
  Polygon evenly_spaced(const Polygon &loop, double spacing, Ends ends = Ends::joined);

  /// These resample loops with just enough corners for their curvature and the feature size, and
  /// preserve their area locally.
  Polygon sparingly_spaced(const Polygon &loop, double feature, Ends ends = Ends::joined);
  Polygons drawn(const Polygons &outlines, double feature);

  /// The shortest distances between edges or corners that face each other, through a part and
  /// across a gap. A gap to the obstacle counts. A distance is infinite if there is no such pair.
  struct Widths
  {
    double part = HUGE_VAL;
    double gap = HUGE_VAL;
  };
  /// If `is_edge` is given, a part is measured only between the edges that it accepts.
  Widths narrowest(const Polygons &parts, const Polygons &obstacle,
                   const std::function<bool(const Polygon &loop, int edge)> &is_edge = {});
} // namespace cloak

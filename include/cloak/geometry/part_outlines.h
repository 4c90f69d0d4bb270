// What makes outlines fit to cut.
#pragma once

#include <cloak/geometry/polygons.h>

namespace cloak
{
  /// The nearest outlines within the room that have no part or gap narrower than the feature size,
  /// and no pockets. Their corners are close and evenly spaced.
  Polygons tidied(const Polygons &outlines, const Polygons &room, double feature);

  /// With corners about that far apart, and locally the same area.
  Polygon evenly_spaced(const Polygon &loop, double spacing);

  /// With just enough corners for the curvature and the feature size, and locally the same area.
  Polygons drawn(const Polygons &outlines, double feature);

  /// The shortest distances between edges or corners that face each other, through a part and
  /// across a gap. A gap to the obstacle counts. Where there is none, it is infinite.
  struct Widths
  {
    double part = HUGE_VAL;
    double gap = HUGE_VAL;
  };
  Widths narrowest(const Polygons &parts, const Polygons &obstacle);
} // namespace cloak

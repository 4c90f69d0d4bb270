#pragma once

#include <cloak/geometry/triangle_surface.h>

namespace cloak
{
  /// Returns a sphere of nearly equal triangles, with edges of at most about that size.
  TriangleSurface sphere_of_triangles(const Point &centre, double radius, double size);

  /// Returns the sides of a box, as halves of rectangles that have at most that size.
  TriangleSurface box_of_triangles(const Box &box, double size);
} // namespace cloak

#pragma once

#include <cloak/geometry/polygons.h>

namespace cloak
{
  /// Returns the triangles of one closed solid: a base from z = 0 to `thickness`, and on it the
  /// parts, as far as they lie within it.
  Polygons plate_with_parts(const Polygons &base, const Polygons &parts, double thickness,
                            double part_height);
} // namespace cloak

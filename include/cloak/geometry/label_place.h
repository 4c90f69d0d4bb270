#pragma once

#include <cloak/geometry/polygons.h>

namespace cloak
{
  struct Disk
  {
    Point centre;
    double radius = 0;
  };

  /// Returns nearly the largest disk within a region, which is where a label has most room.
  Disk roomiest_place(const Polygons &region);
} // namespace cloak

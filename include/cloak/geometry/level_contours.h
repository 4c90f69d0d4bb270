#pragma once

#include <cloak/formats/outline_file.h>

#include <functional>

namespace cloak
{
  /// The region in a box where a function is above zero, by marching squares of at most that size.
  Polygons level_contours(const std::function<double(const Point &)> &level, const Box &box,
                          double spacing);
} // namespace cloak

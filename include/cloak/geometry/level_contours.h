#pragma once

#include <cloak/formats/outline_file.h>

#include <functional>

namespace cloak
{
  /// Returns the region of a box where `level` is positive, by marching squares of size `spacing`.
  Polygons level_contours(const std::function<double(const Point &)> &level, const Box &box,
                          double spacing);
} // namespace cloak

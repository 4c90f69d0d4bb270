#pragma once

#include <cloak/base/point.h>

#include <optional>

namespace cloak
{
  /// A plane wave, or the wave of a point source.
  struct Source
  {
    /// For a point source, this is the direction in which its wave passes the centre.
    Point direction;
    std::optional<Point> position;
    /// A point source's direct wave has amplitude 1 here, or else at the centre of the box.
    std::optional<Point> reference = {};
  };
} // namespace cloak

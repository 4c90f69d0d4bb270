#pragma once

#include <cloak/base/point.h>
#include <cloak/input/findings.h>
#include <cloak/input/settings.h>

namespace cloak
{
  constexpr std::size_t most_drawn_points = 2000000;

  /// One entity, as a chain of points in the plane. If it is closed, it ends where it starts.
  struct DrawnCurve
  {
    std::vector<Point> points;
    /// In the file.
    int line = 0;
  };

  /// The visible curves of a DXF drawing's model space, with blocks put in their places, and in the
  /// given unit if both state one. A curve turns by at most `step` at each point. The text is
  /// decoded, and the path serves in messages.
  std::vector<DrawnCurve> parse_dxf(const std::string &content, const std::string &path,
                                    const LengthUnit &unit, double step, Findings &findings);
} // namespace cloak

#pragma once

#include <cloak/base/length_unit.h>
#include <cloak/base/point.h>
#include <cloak/formats/findings.h>
#include <set>

namespace cloak
{
  constexpr std::size_t most_drawn_points = 2000000;

  /// Drawings show edges by continuous lines, what is hidden or only planned by dashes, and axes by
  /// long and short dashes in turn.
  enum class LineStyle
  {
    continuous,
    dashed,
    centre
  };

  /// One entity, as a chain of points in the plane. If it is closed, it ends where it starts.
  struct DrawnCurve
  {
    std::vector<Point> points;
    /// The entity starts on this line of the file.
    int line = 0;
    LineStyle style = LineStyle::continuous;
    /// If the curve has a width, these convex pieces together cover the band that it draws.
    std::vector<std::vector<Point>> band = {};
    /// The layer's name is in lower case.
    std::string layer = {};
  };

  /// A hatch or a filled polygon. It covers what lies within an odd number of its loops.
  struct DrawnFill
  {
    std::vector<std::vector<Point>> loops;
    int line = 0;
    bool is_solid = false;
    std::string layer = {};
  };

  struct Drawing
  {
    std::set<std::string> layers() const;
    Drawing only_on(const std::set<std::string> &chosen) const;

    std::vector<DrawnCurve> curves;
    std::vector<DrawnFill> fills;
  };

  /// Returns what is visible in a DXF drawing's model space, with its blocks expanded. Lengths are
  /// converted to `unit` if the drawing states its own. A curve turns by at most `step` radians at
  /// each point. `content` comes from decode_text(), and `path` is used only in messages.
  Drawing parse_dxf(const std::string &content, const std::string &path, const LengthUnit &unit,
                    double step, Findings &findings);
} // namespace cloak

#pragma once

#include <cloak/formats/outline_file.h>

namespace cloak
{
  struct OutlineRow
  {
    Point point;
    int line;
    /// The line of a blank or a comment right before it, or 0.
    int gap_line = 0;
  };

  /// Where rows come from, and what they stand for.
  struct RowSource
  {
    std::string path;
    std::string format;
    bool is_profile = false;
    /// Whether the header calls y a radius, so that the body is solid down to the axis.
    bool is_radial = false;
  };

  /// The bodies that a run of points describes. The points themselves decide whether a blank line
  /// parts two bodies or two sides of one; where they cannot, it is refused.
  std::vector<Outline> bodies_of(std::vector<OutlineRow> rows, const RowSource &source,
                                 Findings &findings);
} // namespace cloak

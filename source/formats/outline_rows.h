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
    /// If the header calls y a radius, the body is solid down to the axis.
    bool is_radial = false;
  };

  /// Returns the bodies that a run of points describes. The points decide whether a blank line
  /// separates two bodies or two sides of one. An ambiguous case is refused.
  std::vector<Outline> bodies_of(std::vector<OutlineRow> rows, const RowSource &source,
                                 Findings &findings);
} // namespace cloak

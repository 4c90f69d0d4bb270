#pragma once

#include <cloak/input/outline_file.h>

namespace cloak
{
  struct OutlineRow
  {
    Point point;
    int line;
    /// The line of a blank or a comment right before it, or 0.
    int gap_line = 0;
  };

  /// The bodies that a run of points describes. The points themselves decide whether a blank line
  /// parts two bodies or two sides of one; where they cannot, it is refused.
  std::vector<Outline> bodies_of(std::vector<OutlineRow> rows, const std::string &path,
                                 const std::string &format);
} // namespace cloak

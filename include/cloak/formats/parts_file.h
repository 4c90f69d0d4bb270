#pragma once

#include <cloak/formats/outline_file.h>

namespace cloak
{
  /// One part of a parts.csv.
  struct GivenPart
  {
    /// Messages about the part start with this text, which has its file, line and name.
    std::string place;
    /// The outer edge comes first and runs counter-clockwise. The holes follow, and run clockwise.
    Polygons loops;
  };

  /// Reads a table with the columns part, loop, x and y. Stated units are converted to `unit`.
  std::vector<GivenPart> read_parts_file(const std::string &path, const LengthUnit &unit,
                                         Findings &findings);
  /// Parses the decoded text of such a file. The path is used only in messages.
  std::vector<GivenPart> parse_parts(const std::string &content, const std::string &path,
                                     const LengthUnit &unit, Findings &findings);
} // namespace cloak

#pragma once

#include <cloak/formats/outline_file.h>

namespace cloak
{
  /// One part of a parts.csv.
  struct GivenPart
  {
    /// The file, the line and the part's name, to start a message.
    std::string place;
    /// Its outer edge, counter-clockwise, and then its holes, clockwise.
    Polygons loops;
  };

  std::vector<GivenPart> read_parts_file(const std::string &path, const LengthUnit &unit,
                                         Findings &findings);
  /// The same for decoded text. The path serves in messages.
  std::vector<GivenPart> parse_parts(const std::string &content, const std::string &path,
                                     const LengthUnit &unit, Findings &findings);
} // namespace cloak

#pragma once

#include <cloak/base/length_unit.h>

#include <string>
#include <vector>

namespace cloak
{
  /// The notes on how the user's files were read, and the warnings about them, one line each.
  struct Findings
  {
    std::vector<std::string> notes;
    std::vector<std::string> warnings;
    /// The first unit of length that a file stated, if Geometry/Length unit is blank.
    LengthUnit unit_of_files;
  };
} // namespace cloak

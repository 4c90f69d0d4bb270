#pragma once

#include <cloak/base/length_unit.h>

#include <string>
#include <vector>

namespace cloak
{
  /// What was understood of the user's files, and what is doubtful in them: a line each.
  struct Findings
  {
    std::vector<std::string> notes;
    std::vector<std::string> warnings;
    /// The first unit of length that a file stated, if Geometry/Length unit is blank.
    LengthUnit unit_of_files;
  };
} // namespace cloak

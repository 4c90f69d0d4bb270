#pragma once

#include <string>
#include <vector>

namespace cloak
{
  /// What was understood of the user's files, and what is doubtful in them: a line each.
  struct Findings
  {
    std::vector<std::string> notes;
    std::vector<std::string> warnings;
  };
} // namespace cloak

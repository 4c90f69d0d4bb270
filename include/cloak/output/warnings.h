#pragma once

#include <cloak/output/results.h>

namespace cloak
{
  /// Reasons to doubt a run's results, a warning each.
  std::vector<std::string> result_warnings(const Results &results);
} // namespace cloak

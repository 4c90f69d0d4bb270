#pragma once

#include <cloak/input/parameters.h>
#include <cloak/output/results.h>

namespace cloak
{
  /// Reasons to doubt a run's results, a warning each.
  std::vector<std::string> doubts(const Results &results, const Parameters &parameters);
} // namespace cloak

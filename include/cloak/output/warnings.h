#pragma once

#include <cloak/output/results.h>

namespace cloak
{
  /// Returns a warning for each reason not to trust a run's results.
  std::vector<std::string> result_warnings(const Results &results);
} // namespace cloak

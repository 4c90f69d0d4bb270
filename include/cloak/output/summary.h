#pragma once

#include <cloak/output/results.h>

namespace cloak
{
  /// Returns the text of summary.json.
  std::string summary_json(const Results &results);
} // namespace cloak

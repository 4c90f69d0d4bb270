#pragma once

#include <cloak/output/results.h>

namespace cloak
{
  /// The text of summary.json.
  std::string summary_json(const Results &results);
} // namespace cloak

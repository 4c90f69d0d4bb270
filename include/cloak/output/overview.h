#pragma once

#include <cloak/output/results.h>

// The sentences that open and close the report's verdict.
namespace cloak
{
  /// What was designed or judged, and for which waves.
  std::string subject_of(const Results &results);

  /// Whether the checks raised doubts, which were made, and which were not.
  std::string trust_in(const Results &results);
} // namespace cloak

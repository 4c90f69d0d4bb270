#pragma once

#include <cloak/output/results.h>

// The sentences that open and close the report's verdict.
namespace cloak
{
  /// Returns a sentence on what was designed or judged, and for which waves.
  std::string subject_of(const Results &results);

  /// Returns sentences on whether there are warnings, and on which checks were made or left out.
  std::string trust_in(const Results &results);
} // namespace cloak

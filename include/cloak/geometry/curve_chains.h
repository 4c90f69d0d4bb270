#pragma once

#include <cloak/formats/dxf_file.h>
#include <cloak/formats/outline_file.h>

namespace cloak
{
  /// Joins curves end to end, in any order and direction, into loops that run counter-clockwise.
  /// What is drawn twice counts once. Refuses an open end, a fork and a loop that crosses itself.
  std::vector<Outline> chained_loops(std::vector<DrawnCurve> curves, const std::string &path,
                                     Findings &findings);
} // namespace cloak

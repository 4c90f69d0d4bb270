// From the loose curves of a drawing to bodies and parts.
#pragma once

#include <cloak/input/dxf_file.h>
#include <cloak/input/parts_file.h>

namespace cloak
{
  /// Joins curves end to end, in any order and direction. Each result is an outer loop and then its
  /// holes. Refuses an open end, a fork and loops that cross.
  std::vector<std::vector<Outline>> regions_of(std::vector<DrawnCurve> curves,
                                               const std::string &path, Findings &findings);

  /// Each from a DXF drawing, or from the table that it may also be.
  std::vector<Outline> read_bodies_file(const std::string &path, const GeometrySettings &settings,
                                        Findings &findings);
  std::vector<GivenPart> read_given_parts(const std::string &path, const LengthUnit &unit,
                                          Findings &findings);
} // namespace cloak

// These functions read bodies and parts from the user's drawings or tables.
#pragma once

#include <cloak/formats/parts_file.h>
#include <cloak/geometry/geometry_settings.h>

namespace cloak
{
  /// Returns the solid bodies in a DXF drawing or a list of points, before Outline scale applies.
  std::vector<Outline> read_bodies_file(const std::string &path, const GeometrySettings &settings,
                                        Findings &findings);

  /// Returns the parts in a DXF drawing or a parts.csv. A drawn loop around the obstacle and other
  /// loops is taken as a base plate, and is left out.
  std::vector<GivenPart> read_given_parts(const std::string &path, const GeometrySettings &settings,
                                          const Polygons &obstacle, Findings &findings);
} // namespace cloak

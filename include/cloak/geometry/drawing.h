// Bodies and parts from the user's files, which are drawings or tables.
#pragma once

#include <cloak/formats/parts_file.h>
#include <cloak/geometry/geometry_settings.h>

namespace cloak
{
  /// The solid bodies in a DXF drawing or a list of points.
  std::vector<Outline> read_bodies_file(const std::string &path, const GeometrySettings &settings,
                                        Findings &findings);

  /// The parts in a DXF drawing or a parts.csv. The obstacle tells a base plate from a part.
  std::vector<GivenPart> read_given_parts(const std::string &path, const GeometrySettings &settings,
                                          const Polygons &obstacle, Findings &findings);
} // namespace cloak

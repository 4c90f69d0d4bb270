// These functions read bodies and parts from the user's drawings or tables.
#pragma once

#include <cloak/formats/dxf_file.h>
#include <cloak/formats/parts_file.h>
#include <cloak/geometry/geometry_settings.h>

namespace cloak
{
  /// The points that the wavelength does not need are dropped later.
  constexpr int points_per_turn_of_bodies = 720;

  /// Returns nothing if the file is not a DXF drawing. `what` names the file in messages.
  std::optional<Drawing> read_drawing(const std::string &path, const char *what,
                                      const LengthUnit &unit, int points_per_turn,
                                      Findings &findings);

  /// Warns of layers that are taken as obstacle, although their names say that they are not.
  void warn_of_special_layers(const std::set<std::string> &layers, const std::string &path,
                              Findings &findings);

  /// Returns the solid bodies in a DXF drawing or a list of points, before Outline scale applies.
  std::vector<Outline> read_bodies_file(const std::string &path, const GeometrySettings &settings,
                                        Findings &findings);

  /// Returns the parts in a DXF drawing or a parts.csv. A drawn loop around the obstacle and other
  /// loops is taken as a base plate, and is left out. Of a drawing with a layer PARTS, only that is
  /// read.
  std::vector<GivenPart> read_given_parts(const std::string &path, const GeometrySettings &settings,
                                          const Polygons &obstacle, Findings &findings);
} // namespace cloak

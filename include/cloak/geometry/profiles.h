// Outlines of bodies of revolution.
#pragma once

#include <cloak/formats/dxf_file.h>
#include <cloak/formats/findings.h>
#include <cloak/geometry/domain.h>
#include <cloak/geometry/polygon_sets.h>

namespace cloak
{
  /// A drawing's profile is open along the axis, and may have a centre line there. This closes the
  /// first, and leaves out the second.
  void close_along_axis(std::vector<DrawnCurve> &curves);

  /// A body on a sheet is drawn about its centre line, wherever that is. If the drawing is off the
  /// axis and has one horizontal centre line, this moves that line to y = 0.
  void move_centre_line_to_axis(Drawing &drawing, const std::string &path, Findings &findings);

  /// In the axis.
  Polygons mirrored(Polygons region);

  /// The half of a section in y ≥ 0. Refuses a lower half that is not its mirror image. `key` names
  /// the setting that gave it.
  Polygons upper_halves(const Polygons &bodies, const Domain &domain, const std::string &key,
                        Findings &findings);

  /// The same for an obstacle's outlines, with notes on the bodies and rings that they give.
  Polygons revolved_profiles(const Polygons &bodies, const Domain &domain, Findings &findings);
} // namespace cloak

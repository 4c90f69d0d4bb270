// These functions prepare profiles, which are the outlines of bodies of revolution.
#pragma once

#include <cloak/formats/dxf_file.h>
#include <cloak/formats/findings.h>
#include <cloak/geometry/domain.h>
#include <cloak/geometry/polygon_sets.h>

namespace cloak
{
  /// Removes the curves that lie on the axis, and then closes the profile's open ends along it.
  void close_along_axis(std::vector<DrawnCurve> &curves);

  /// A body on a sheet is drawn about its centre line, wherever that is. If the drawing is off the
  /// axis and has one horizontal centre line, this moves that line to y = 0.
  void move_centre_line_to_axis(Drawing &drawing, const std::string &path, Findings &findings);

  /// Returns the mirror image in the x axis. Its loops keep their orientation.
  Polygons mirrored(Polygons region);

  /// Tables round a profile's ends, which would leave a needle of fluid along the axis. This puts
  /// them on it.
  Polygons settled_on_axis(Polygons bodies);

  /// Returns the half of a section in y ≥ 0, and refuses a lower half that is not its mirror image.
  /// `key` names the setting that gave the section.
  Polygons upper_halves(const Polygons &bodies, const Domain &domain, const std::string &key,
                        Findings &findings);

  /// Returns upper_halves() of an obstacle's outlines, and notes the bodies and rings that result.
  Polygons revolved_profiles(const Polygons &bodies, const Domain &domain, Findings &findings);
} // namespace cloak

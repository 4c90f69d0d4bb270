// These functions fit regions of the plane to a domain's ground, if it has one.
#pragma once

#include <cloak/geometry/domain.h>
#include <cloak/geometry/polygons.h>

namespace cloak
{
  /// Returns the mirror image of the observed box below the ground, or nothing without a ground.
  Polygons ground_of(const Domain &domain);

  /// Returns the part of a region above the ground. Corners within rounding of the ground are put
  /// on it, so that no crack is left, and a contact in one corner is widened to a short edge.
  Polygons above_ground(const Polygons &region, const Domain &domain);

  /// Returns the bodies with the pockets filled that they enclose, alone or with the ground.
  Polygons sealed(const Polygons &bodies, const Domain &domain);
} // namespace cloak

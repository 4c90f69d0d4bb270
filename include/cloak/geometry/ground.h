// Regions of the plane beside a domain's ground. Where it has none, they do what remains.
#pragma once

#include <cloak/geometry/domain.h>
#include <cloak/geometry/polygons.h>

namespace cloak
{
  /// What the ground fills beneath the observed box.
  Polygons ground_of(const Domain &domain);

  /// Corners that only rounding keeps off the ground are put on it, so that no crack is left.
  /// What touches it in one corner gets a narrow foot there.
  Polygons above_ground(const Polygons &region, const Domain &domain);

  /// With the pockets filled that the bodies shut off, alone or with the ground.
  Polygons sealed(const Polygons &bodies, const Domain &domain);
} // namespace cloak

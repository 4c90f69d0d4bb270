#pragma once

#include <cloak/design/design_settings.h>
#include <cloak/mesh/geometry.h>
#include <cloak/parts/part_scales.h>

namespace cloak
{
  /// Returns the parts of Design/File, or those where Design/Expression is above zero. Refuses any
  /// that cannot be built in the cloak, and notes in `findings` how it changed the others.
  Polygons given_parts(const DesignSettings &design, const Footprint &footprint,
                       const PartScales &scales, const GeometrySettings &geometry,
                       Findings &findings);
} // namespace cloak

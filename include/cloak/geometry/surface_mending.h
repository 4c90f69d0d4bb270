#pragma once

#include <cloak/formats/findings.h>
#include <cloak/geometry/triangle_surface.h>

namespace cloak
{
  /// Joins facets into the closed surfaces of solid bodies. It mends what can only mean one thing,
  /// and says so in the findings. It refuses any other defect with its place. The path serves in
  /// messages.
  TriangleSurface mend_surface(const std::vector<Facet> &facets, const std::string &path,
                               Findings &findings);
} // namespace cloak

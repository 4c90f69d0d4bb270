#pragma once

#include <cloak/geometry/plane_regions.h>
#include <cloak/mesh/coarse_mesh.h>
#include <cloak/output/results.h>

namespace cloak
{
  /// Returns an SVG of the geometry as it was understood, with the given parts, the sources, the
  /// target and the receivers. In 3D it is the section through the middle, in x and y.
  std::string draw_geometry(const CoarseMesh &mesh, const std::vector<PlaneRegion> &regions,
                            const Polygons &parts, const GeometrySettings &geometry,
                            const Results &results);
} // namespace cloak

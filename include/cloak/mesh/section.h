// The regions of a coarse mesh as polygons, for pictures.
#pragma once

#include <cloak/geometry/plane_regions.h>
#include <cloak/mesh/coarse_mesh.h>

namespace cloak
{
  /// Returns the region that these cells cover: in 3D, in the plane of that z. Edges are straight.
  Polygons section_of(const CoarseMesh &mesh, const std::vector<int> &cells, double z);

  /// Returns the cloak, the rest of the obstacle and the named regions, in the plane through the
  /// middle of the domain. `obstacle` says what fills the bodies that have no name.
  std::vector<PlaneRegion> pictured_regions(const CoarseMesh &mesh,
                                            const std::vector<PlaneRegion> &named,
                                            const Filling &obstacle);
} // namespace cloak

#pragma once

#include <cloak/formats/outline_file.h>
#include <cloak/mesh/coarse_mesh.h>
#include <cloak/mesh/resolution.h>

namespace cloak
{
  /// Meshes the domain around the bodies with Gmsh. Cloak boundaries run counter-clockwise, and
  /// their holes clockwise. The walls are left for the caller to mark.
  CoarseMesh mesh_outlines(const std::vector<Polygon> &bodies,
                           const std::vector<Polygon> &cloak_boundaries, const Domain &domain,
                           const Resolution &resolution);

  /// Meshes the domain around cloaks and fluids of any shape, which have the same corners where
  /// they meet. The host is all that lies outside `occupied`. Cells are small at the corners of the
  /// bodies. The domain may have a ground. `subject` names them all in a message.
  CoarseMesh mesh_regions(const std::vector<std::pair<Polygons, Region>> &regions,
                          const Polygons &occupied, const Polygons &bodies, const Domain &domain,
                          const Resolution &resolution, const std::string &subject);

  /// Returns counter-clockwise triangles that fill a region and use only its corners.
  Polygons triangulate(const Polygons &region);
} // namespace cloak

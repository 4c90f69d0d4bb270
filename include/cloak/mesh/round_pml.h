#pragma once

#include <cloak/geometry/polygons.h>
#include <cloak/mesh/coarse_mesh.h>

namespace cloak
{
  /// Returns the polygon in which the host of a plane tight domain ends, with sides of at most that
  /// size. Over a ground it is a half.
  Polygon rim_polygon(const Domain &domain, double size);

  /// Moves the vertices on that polygon onto its circle, and adds so many layers of PML around
  /// them.
  void add_round_pml(CoarseMesh &mesh, int n_layers);
} // namespace cloak

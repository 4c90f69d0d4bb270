#pragma once

#include <cloak/mesh/coarse_mesh.h>
#include <cloak/geometry/polygons.h>

namespace cloak
{
  /// Any plane geometry as polygons, from which it can be meshed again.
  struct Footprint
  {
    /// The wavelength decides how many corners stand for a ball's circles. Refuses a mesh that has
    /// more than polygons can hold.
    Footprint(const CoarseMesh &mesh, double wavelength);

    Polygons cloak() const { return without(envelope, obstacle); }
    /// Twice the cloak's area over the length of its edges, which for a ring is its width.
    double thickness() const;

    /// What parts must keep a gap to.
    Polygons obstacle_and_ground() const;

    Domain domain;
    Polygons obstacle;
    /// The boundary id of its wall.
    int wall = obstacle_boundary;
    /// The cloak and the obstacle together.
    Polygons envelope;
  };
} // namespace cloak

#pragma once

#include <cloak/geometry/polygons.h>
#include <cloak/mesh/coarse_mesh.h>

namespace cloak
{
  /// The obstacle and the cloak of a 2D mesh as polygons, from which they can be meshed again.
  struct Footprint
  {
    /// The wavelength decides how many corners a ball's circles get. Refuses a mesh that has
    /// another fluid, a round domain or several kinds of wall.
    Footprint(const CoarseMesh &mesh, double wavelength);

    Polygons cloak() const { return without(envelope, obstacle); }
    /// Returns twice the cloak's area over the length of its edges, which for a ring is its width.
    double thickness() const;

    /// Returns the union of the obstacle and the ground, to which parts must keep a gap.
    Polygons obstacle_and_ground() const;

    Domain domain;
    Polygons obstacle;
    /// The obstacle's wall has this boundary id.
    int wall = obstacle_boundary;
    /// The envelope is the union of the cloak and the obstacle.
    Polygons envelope;
  };
} // namespace cloak

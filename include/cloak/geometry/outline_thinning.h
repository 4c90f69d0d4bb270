// Every point of an outline becomes a vertex of the mesh. These functions drop those that the wave
// does not need.
#pragma once

#include <cloak/geometry/domain.h>

namespace cloak
{
  /// Simplifies each polygon to its tolerance, or as far short of that as keeps them all apart
  /// and their feet on the ground.
  Polygons simplified_apart(const Polygons &polygons, const std::vector<double> &tolerances,
                            const Domain &domain);

  /// What an outline may lose.
  struct Thinning
  {
    /// These bodies must not touch or nest.
    Polygons of_bodies(const Polygons &bodies) const;
    /// These loops may nest, cross and share edges. One that touches another stays as it is.
    Polygons of_loops(const Polygons &loops) const;

    const Domain &domain;
    double wavelength;
    double cell_size;
    /// A factor below 1 keeps more points.
    double care;

  private:
    double usual_tolerance(const Polygon &loop) const;
    /// Raises the tolerance for an outline that is rough on a scale that the wave does not see.
    double past_roughness(const Polygon &loop, double tolerance) const;
  };
} // namespace cloak

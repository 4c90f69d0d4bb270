#pragma once

#include <cloak/fem/point_values.h>
#include <cloak/parts/mesh_motion.h>
#include <cloak/uncertainty/noise_derivatives.h>

namespace cloak
{
  /// Noise that moves the edges of solid parts inward, on a mesh that follows them. The noise
  /// itself lives on another mesh, which has no holes for the parts.
  class EdgeNoise
  {
  public:
    /// The fitted space must have gradients. Each lattice holds the cloak's cells of its space, the
    /// first with two intervals and the second with one. Collective on the group.
    EdgeNoise(const Discretization &noise_space, const CellLattice &noise_cells,
              const Discretization &fitted_space, const CellLattice &fitted_cells,
              const Layout &layout)
      : corners(noise_space, noise_cells, layout.corners()),
        motion(fitted_space, fitted_cells, layout)
    {
    }

    /// Returns the shape derivatives of a wave on the unmoved fitted space. They are those of the
    /// mesh's motion, and so are exact for its Q. The motion must not reach the rim.
    std::unique_ptr<NoiseDerivatives> derivatives(Frequency &frequency, int source) const;

    /// Evaluates the noise at the layout's corners.
    const PointValues corners;
    const MeshMotion motion;
  };
} // namespace cloak

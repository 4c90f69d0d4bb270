#pragma once

#include <cloak/fem/point_values.h>
#include <cloak/parts/mesh_motion.h>
#include <cloak/parts/rigid_motions.h>
#include <cloak/uncertainty/noise_derivatives.h>

namespace cloak
{
  /// Noise that moves the edges of solid parts inward, and the parts as a whole, on a mesh that
  /// follows them. The noise itself lives on another mesh, which has no holes for the parts.
  class EdgeNoise
  {
  public:
    /// The fitted space must have gradients. Each lattice holds the cloak's cells of its space, the
    /// first with two intervals and the second with one. Collective on the group.
    EdgeNoise(const Discretization &noise_space, const CellLattice &noise_cells,
              const Discretization &fitted_space, const CellLattice &fitted_cells,
              const Layout &parts, const RigidMotions &of_parts)
      : motion(fitted_space, fitted_cells, parts),
        corners(noise_space, noise_cells, parts.corners()), layout(parts), rigid(of_parts),
        is_first_rank(noise_space.group().is_root())
    {
    }

    /// Returns the shape derivatives of a wave on the unmoved fitted space. They are those of the
    /// mesh's motion, and so are exact for its Q. The motion must not reach the rim.
    std::unique_ptr<NoiseDerivatives> derivatives(Frequency &frequency, int source) const;

    /// Returns the corners' shifts for each column of the noise, to first order. Collective on the
    /// group.
    Matrix shifts(const Matrix &fields) const;
    /// Applies the transpose of shifts() to numbers that every rank has, which gives loads.
    Matrix loads(const Matrix &at_corners) const;
    /// Adds the part of a Hessian that shifts() leaves out; see RigidMotions::add_arcs().
    void add_arcs(const Matrix &corner_gradient, const Matrix &directions, Matrix &loads) const
    {
      if (is_first_rank)
        rigid.add_arcs(corner_gradient, directions, loads);
    }
    /// Returns the shifts with parts that turn exactly.
    Matrix exact_shifts(const Matrix &fields) const;

    const MeshMotion motion;

  private:
    /// Returns the shifts that the noise's nodes make.
    Matrix edge_shifts(const Matrix &fields) const;

    /// Evaluates the noise at the layout's corners.
    PointValues corners;
    const Layout &layout;
    const RigidMotions &rigid;
    bool is_first_rank;
  };
} // namespace cloak

#pragma once

#include <cloak/design/graded_map.h>
#include <cloak/output/archive.h>

namespace cloak
{
  /// The objective of a graded material. It adds the exact Hessian, the rounding to two materials,
  /// and a state for checkpoints. Every function is collective on all ranks.
  class GradedObjective : public DesignObjective
  {
  public:
    GradedObjective(Model &on_mesh, RiskObjective &wave_risk, GradedMap &graded_map)
      : DesignObjective(on_mesh.waves(), wave_risk, graded_map), map(graded_map), model(on_mesh)
    {
    }

    /// Judges a material as it is, with eigenvalues from a fresh double pass. The optimizer's
    /// subspaces are lost.
    Assessment assess(const Vector &tau);
    /// Returns the derivative of that J in each cell's τ. The subspaces are lost too.
    Vector gradient_in_material(const Vector &tau);
    /// Returns the material to build from the accepted design. For two materials it is rounded.
    Vector to_build(const Vector &x);

    /// Applies the Hessian of the deterministic objective, less the threshold's own curvature.
    Vector apply_hessian(const Vector &x, const Vector &direction) override;
    /// Returns the penalty's Hessian, or a multiple of the mass if there is no penalty.
    Vector hessian_diagonal(const Vector &x) override;
    Matrix stiff_factor(const Vector &x, bool repeat) override;

    /// These save and restore the subspaces and the assessment of the accepted design.
    void store(Archive &archive) const;
    void restore(const Archive &archive);

    GradedMap &map;

  private:
    Evaluation evaluate_material(const Vector &tau, bool with_gradient);

    const Model &model;
    /// The waves' weights in the last stiff factor, with which a restart makes the same again.
    Vector factor_weights;
  };
} // namespace cloak

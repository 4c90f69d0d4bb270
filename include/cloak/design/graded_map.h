#pragma once

#include <cloak/design/design_objective.h>
#include <cloak/design/design_settings.h>
#include <cloak/design/model.h>

namespace cloak
{
  /// Gives m = τ - (the mean of the noise) at the cloak's points, for a value τ on each cell.
  class MaterialField
  {
  public:
    MaterialField(const Discretization &space, const Expression &noise_mean);

    Vector operator()(const Vector &tau) const;
    /// Refuses a mean that can only be a mistake of units. `source` starts the message.
    void check_mean(const GradedMaterial &material, const std::string &source) const;

  private:
    const CloakBasis &basis;
    Vector mean;
  };

  /// The map of a graded material. Its variables lie on the cloak's cells. A filter and then a
  /// smoothed threshold give τ, and either may be absent. Variables within the bounds give a τ
  /// within them. The penalty is a smoothed L1 norm of τ. Whatever applies the filter is collective
  /// on the group, and tau_at() and material() are collective on all ranks.
  class GradedMap : public DesignMap
  {
  public:
    GradedMap(const Model &on_mesh, DesignSettings design_settings);

    /// Each stage doubles the threshold's sharpness.
    void set_stage(const int stage) { sharpness = std::ldexp(1, stage); }
    /// Returns τ, and makes x the point to which the derivatives refer.
    const Vector &tau_at(const Vector &x);
    /// Applies the derivative of τ in x.
    Vector push_forward(const Vector &step) const { return slope * filtered(step); }

    SearchSpace search_space() const override;
    Vector material(const Vector &x) override { return field(tau_at(x)); }
    Matrix pull_back(const Matrix &loads) const override;
    Penalized with_penalty(const Vector &loads) const override;

    /// Returns this rank's part of the penalty at any τ, with its gradient in τ.
    Penalized penalty_at(const Vector &values) const;
    /// Returns the diagonal Hessian of the weighted penalty in τ.
    Vector penalty_curvature(const Vector &values) const;

    const DesignSettings settings;
    const MaterialField field;

  private:
    /// Solves (1 - r²Δ) f = load, and returns the mean of f on each cell.
    Matrix filter(const Matrix &cell_loads) const;
    Vector filtered(const Vector &x) const;
    /// Returns what the penalty sees of τ.
    Vector departure(const Vector &values) const
    {
      return (values - settings.material.zero) / settings.material.scale;
    }

    const Model &model;
    const Discretization &discretization;
    double sharpness = 1;
    std::unique_ptr<LinearSolver<double>> solver;
    /// The mean of each of a cell's shape functions over it.
    Matrix corner_weights;
    Vector tau;
    /// The derivative of τ in the filtered value.
    Vector slope;
  };
} // namespace cloak

#pragma once

#include <cloak/design/design_objective.h>
#include <cloak/driver/resource_plan.h>
#include <cloak/output/results.h>

namespace cloak
{
  /// The problem on one mesh: its spaces, and the waves, noise and objective on them.
  struct Model
  {
    /// Checks all input that depends on the mesh, and solves nothing.
    Model(std::unique_ptr<Discretization> spaces, const Parameters &run_parameters,
          const Ranks &all_ranks, const ResourcePlan &plan);

    /// Assembles and factorizes, and solves the bare problem.
    void set_up();

    /// Records the sizes and measures.
    void describe(Results &results) const;

    const MaternPrior *noise() const { return prior ? &*prior : nullptr; }

    const Parameters &parameters;
    const Ranks &ranks;
    ResourcePlan resources;
    const std::unique_ptr<const Discretization> space;
    std::optional<MaternPrior> prior;
    std::optional<WaveSet> waves;
    std::optional<DesignObjective> objective;
    /// For lack of memory.
    bool is_preconditioner_cut = false;

  private:
    /// From the coefficients' means over the cloak.
    std::optional<MaternParameters> typical_noise;
  };
} // namespace cloak

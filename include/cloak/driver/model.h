#pragma once

#include <cloak/design/design_objective.h>
#include <cloak/driver/resource_plan.h>
#include <cloak/output/results.h>

namespace cloak
{
  /// The problem on one mesh: its spaces, and the waves, noise and objective on them.
  class Model
  {
  public:
    /// Checks all input that depends on the mesh, and solves nothing.
    Model(std::unique_ptr<Discretization> spaces, const Parameters &run_parameters,
          Physics wave_physics, Ranks all_ranks, const ResourcePlan &plan);
    Model(const Model &) = delete;
    Model &operator=(const Model &) = delete;

    /// Assembles and factorizes, and solves the bare problem, unless that has been done. Returns
    /// false if the memory has cut the optimizer's preconditioner.
    bool assemble();

    /// From now on, these ranks share out its columns. They must hold the same frequencies,
    /// harmonics and cells as those that it was made for.
    void share_among(const Ranks &others) { sharers = others; }

    /// Records the sizes and measures.
    void describe(Results &results) const;

    /// Of the fluid, for a design's values.
    Vector sound_speeds(const Vector &tau) const
    {
      return parameters.medium.sound_speed * (parameters.has_solid_parts()
                                                ? Vector(1., tau.size())
                                                : physics.law->sound_speeds(tau));
    }

    /// The same for the density, where the design is a fluid whose density varies.
    std::optional<Vector> densities(const Vector &tau) const
    {
      if (parameters.has_solid_parts() || physics.law->has_constant_density())
        return {};
      return parameters.medium.density * physics.law->densities(tau);
    }

    const Discretization &space() const { return *discretization; }
    // These exist once it is assembled; the noise only if the run uses it.
    const MaternPrior *noise() const { return prior ? &*prior : nullptr; }
    WaveSet &waves() { return wave_set.value(); }
    DesignObjective &objective() { return design_objective.value(); }

    const Parameters &parameters;
    const Physics physics;
    const Ranks &ranks = sharers;
    const ResourcePlan resources;

  private:
    Ranks sharers;
    std::unique_ptr<const Discretization> discretization;
    std::optional<MaternPrior> prior;
    std::optional<WaveSet> wave_set;
    std::optional<DesignObjective> design_objective;
    bool has_whole_preconditioner = true;
    /// From the coefficients' means over the cloak.
    std::optional<MaternParameters> typical_noise;
  };

  /// The spaces that this solver and this material need.
  template <int dim>
  std::unique_ptr<Discretization>
  discretize_for(const Grid<dim> &grid, const int degree, const SolverSettings &solver,
                 const Physics &physics, const bool pointwise_design = false)
  {
    return discretize(grid, degree,
                      {solver.method == SolverMethod::block_iterative,
                       !physics.law->has_constant_density(), pointwise_design});
  }
} // namespace cloak

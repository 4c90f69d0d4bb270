#pragma once

#include <cloak/design/memory_plan.h>
#include <cloak/output/results.h>
#include <cloak/uncertainty/noise_settings.h>

namespace cloak
{
  /// What a Model is told, apart from the physics.
  struct ModelSettings
  {
    WaveSettings waves;
    NoiseSettings noise;
    ObjectiveSettings objective;
    /// Whether the objective or a validation needs the noise.
    bool uses_noise = false;
    /// Whether anything but the Matérn field is random.
    bool has_bench_errors = false;
    /// The rank of the Gauss-Newton factor that the optimizer asks for.
    int preconditioner_rank = 0;
  };

  /// The problem on one mesh: its spaces, and the waves, the noise and the risk on them.
  class Model
  {
  public:
    /// Checks the input that depends on the mesh, and solves nothing. Collective on all ranks.
    Model(std::unique_ptr<Discretization> spaces, ModelSettings model_settings,
          Physics wave_physics, Ranks all_ranks, const ResourcePlan &plan);
    Model(const Model &) = delete;
    Model &operator=(const Model &) = delete;

    /// Assembles and factorizes, and solves the bare problem, unless that has been done. Returns
    /// false if the memory has cut the optimizer's preconditioner. Collective on all ranks.
    bool assemble();

    /// Takes other waves, for which it must be assembled again. The ranks must keep their groups,
    /// and the plan its solver.
    void set_waves(const WaveSettings &waves, const Ranks &others, const ResourcePlan &plan);

    /// Makes these ranks do the model's work from now on. Each must keep the frequencies, harmonics
    /// and cells that it has, so only the column sharers can differ.
    void share_among(const Ranks &others) { sharers = others; }

    /// Records the sizes and measures in the results. Collective on the group.
    void describe(Results &results) const;

    /// Returns the spaces for this physics and plan on another mesh or at another degree.
    /// Collective on the group.
    template <int dim>
    std::unique_ptr<Discretization> discretize_on(const Grid<dim> &grid, const int degree,
                                                  const Physics &with, const SolvePlan &plan,
                                                  const bool with_gradients = false) const
    {
      SpaceOptions options = with.space_options(plan.solver);
      options.gradients = options.gradients || with_gradients;
      return discretize(grid, degree, options);
    }

    double shortest_wavelength() const
    {
      return physics.exterior.sound_speed / settings.waves.highest_frequency();
    }

    const Discretization &space() const { return *discretization; }
    // These exist once the model is assembled. The noise is null unless the run uses it.
    const JoinedInputs *noise() const { return input.get(); }
    WaveSet &waves() { return wave_set.value(); }
    RiskObjective &risk() { return risk_objective.value(); }

    const ModelSettings &settings = own_settings;
    const Physics physics;
    const Ranks &ranks = sharers;
    const ResourcePlan &resources = own_plan;

  private:
    ModelSettings own_settings;
    ResourcePlan own_plan;
    Ranks sharers;
    std::unique_ptr<const Discretization> discretization;
    std::unique_ptr<JoinedInputs> input;
    std::optional<WaveSet> wave_set;
    std::optional<RiskObjective> risk_objective;
    bool has_whole_preconditioner = true;
    /// The Matérn field with the means of the coefficients over the cloak.
    std::optional<MaternParameters> typical_noise;
  };
} // namespace cloak

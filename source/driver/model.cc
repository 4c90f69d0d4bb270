#include <cloak/base/errors.h>
#include <cloak/driver/model.h>

namespace cloak
{
  Model::Model(std::unique_ptr<Discretization> spaces, const Parameters &run_parameters,
               Physics wave_physics, Ranks all_ranks, const ResourcePlan &plan)
    : parameters(run_parameters), physics(std::move(wave_physics)), resources(plan),
      sharers(std::move(all_ranks)), discretization(std::move(spaces))
  {
    place_sources(parameters.waves.sources, space(), physics);
    if (physics.goal->observes_total_field())
      physics.goal->assemble(space());
    Material(space(), parameters.prior.mean)
      .check_mean(parameters.design, parameters.prior.mean.source());

    const int dimension = space().dimension();
    Vector sums(0., 3);
    for (int c = 0; c < space().n_cloak_cells(); ++c)
    {
      const MaternParameters here = equivalent_matern(
        prior_coefficients(parameters.prior, dimension, space().cell_centres()[c]), dimension,
        parameters.prior.alpha);
      sums += space().cell_measures()[c] * Vector{1, here.gamma, here.delta};
    }
    sums = ranks.group.sum(sums);
    if (parameters.uses_noise())
      typical_noise = {dimension, parameters.prior.alpha, sums[1] / sums[0], sums[2] / sums[0]};

    const std::int64_t noise_unknowns = space().noise().layout->count_unknowns();
    if ((parameters.objective.uses_eigenvalues() || parameters.validation.samples > 0) &&
        parameters.objective.eigenvalues > noise_unknowns)
      parameters.values.refuse(
        "Objective/Eigenvalues",
        text("there are more eigenvalues than the ", noise_unknowns,
             " noise unknowns. Ask for fewer, or raise Cloak cells per wavelength."));
  }

  bool Model::assemble()
  {
    if (wave_set)
      return has_whole_preconditioner;
    const PhaseTimer timer(Phase::setup);
    if (parameters.uses_noise())
      prior.emplace(space(), parameters.prior);
    wave_set.emplace(space(), ranks, physics, parameters.waves, resources.solve,
                     resources.frequencies_held);
    has_whole_preconditioner = resources.preconditioner_rank < 0 ||
                               wave_set->find_outgoing_modes(
                                 resources.preconditioner_rank,
                                 parameters.optimizer.preconditioner_rank, parameters.prior.seed);
    // Solid parts have maps of their own, and take only the risk from this.
    design_objective.emplace(*wave_set, noise(), parameters.objective,
                             parameters.has_solid_parts() ? DesignSettings() : parameters.design,
                             parameters.prior.mean);
    return has_whole_preconditioner;
  }

  void Model::describe(Results &results) const
  {
    results.dimension = space().domain().space_dimension();
    results.is_axial = space().domain().is_axial();
    results.has_ground = space().domain().has_ground() && !results.is_axial;
    results.is_bare = parameters.geometry.is_bare;
    results.ranks = ranks.world.size();
    results.ranks_per_group = ranks.group.size();
    results.degree = space().degree();
    results.state_unknowns = 2. * static_cast<double>(space().layout()->count_unknowns());
    results.design_unknowns = ranks.group.sum(space().n_cloak_cells());
    results.noise_unknowns = static_cast<double>(space().noise().layout->count_unknowns());
    results.cloak_measure = ranks.group.sum(total(space().cell_measures()));
    double flux = 0;
    for (const WallPoint &point : space().wall_points())
      flux -= point.weight * dot(point.position - space().domain().centre(), point.normal);
    results.obstacle_measure = ranks.group.sum(flux) / results.dimension;
    results.prior = typical_noise;
    results.goal = parameters.goal.kind;
    if (!wave_set)
      return;
    results.waves = wave_set->settings;
    results.bare_q = wave_set->bare_q();
    results.bare_cross_section = wave_set->bare_cross_section();
  }
} // namespace cloak

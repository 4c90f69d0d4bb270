#include <cloak/base/errors.h>
#include <cloak/driver/model.h>

namespace cloak
{
  Model::Model(std::unique_ptr<Discretization> spaces, const Parameters &run_parameters,
               const Ranks &all_ranks, const ResourcePlan &plan)
    : parameters(run_parameters), ranks(all_ranks), resources(plan), space(std::move(spaces))
  {
    place_sources(parameters.waves.sources, *space, parameters.medium);
    if (parameters.medium.goal != Goal::hide)
      assemble_goal(*space, parameters.medium);
    const Material checked(*space, parameters.prior.mean);

    const int dimension = space->domain.dimension;
    Vector sums(0., 3);
    for (int c = 0; c < space->n_cloak_cells(); ++c)
    {
      const MaternParameters here =
        equivalent_matern(prior_coefficients(parameters.prior, dimension, space->cell_centres[c]),
                          dimension, parameters.prior.alpha);
      sums += space->cell_measures[c] * Vector{1, here.gamma, here.delta};
    }
    sums = ranks.group.sum(sums);
    if (parameters.uses_noise())
      typical_noise = {dimension, parameters.prior.alpha, sums[1] / sums[0], sums[2] / sums[0]};

    const std::int64_t noise_unknowns = space->noise.layout->count_unknowns();
    if ((parameters.objective.uses_eigenvalues() || parameters.validation.samples > 0) &&
        parameters.objective.eigenvalues > noise_unknowns)
      parameters.values.refuse(
        "Objective/Eigenvalues",
        text("there are more eigenvalues than the ", noise_unknowns,
             " noise unknowns. Ask for fewer, or raise Cloak cells per wavelength."));
  }

  void Model::set_up()
  {
    const PhaseTimer timer(Phase::setup);
    if (parameters.uses_noise())
      prior.emplace(*space, parameters.prior);
    waves.emplace(*space, ranks, parameters.medium, parameters.waves, resources.solve,
                  resources.factorizations_held);
    if (resources.preconditioner_rank >= 0)
      is_preconditioner_cut = !waves->find_outgoing_modes(resources.preconditioner_rank,
                                                          parameters.optimizer.preconditioner_rank,
                                                          parameters.prior.seed);
    objective.emplace(*waves, noise(), parameters.objective, parameters.design,
                      parameters.prior.mean);
  }

  void Model::describe(Results &results) const
  {
    results.dimension = space->domain.dimension;
    results.ranks = ranks.world.size();
    results.ranks_per_group = ranks.group.size();
    results.degree = space->degree;
    results.state_unknowns = 2. * static_cast<double>(space->layout->count_unknowns());
    results.design_unknowns = ranks.group.sum(space->n_cloak_cells());
    results.noise_unknowns = static_cast<double>(space->noise.layout->count_unknowns());
    results.cloak_measure = ranks.group.sum(total(space->cell_measures));
    double flux = 0;
    for (const ObstaclePoint &point : space->obstacle_points)
      flux -= point.weight * dot(point.position - space->domain.observed.centre(), point.normal);
    results.obstacle_measure = ranks.group.sum(flux) / results.dimension;
    results.prior = typical_noise;
    results.goal = parameters.medium.goal;
    if (!waves)
      return;
    results.waves = waves->settings;
    results.bare_q = waves->bare_q;
    results.bare_cross_section = waves->bare_cross_section;
  }
} // namespace cloak

#include <cloak/base/errors.h>
#include <cloak/design/model.h>

namespace cloak
{
  Model::Model(std::unique_ptr<Discretization> spaces, ModelSettings model_settings,
               Physics wave_physics, Ranks all_ranks, const ResourcePlan &plan)
    : physics(std::move(wave_physics)), own_settings(std::move(model_settings)), own_plan(plan),
      sharers(std::move(all_ranks)), discretization(std::move(spaces))
  {
    place_sources(settings.waves.sources, space(), physics);
    physics.receivers->check_places(space(), settings.waves.sources);
    if (physics.goal->target())
      physics.goal->assemble(space());

    const PriorSettings &prior = settings.noise.prior;
    if (prior.is_off)
      return;
    const int dimension = space().dimension();
    Vector sums(0., 3);
    ranks.world.check_together(
      [&]
      {
        for (int c = 0; c < space().n_cloak_cells(); ++c)
        {
          const MaternParameters here =
            equivalent_matern(prior_coefficients(prior, dimension, space().cell_centres()[c]),
                              dimension, prior.alpha);
          sums += space().cell_measures()[c] * Vector{1, here.gamma, here.delta};
        }
      });
    sums = ranks.group.sum(sums);
    if (settings.uses_noise)
      typical_noise = {dimension, prior.alpha, sums[1] / sums[0], sums[2] / sums[0]};
  }

  void Model::set_waves(const WaveSettings &waves, const Ranks &others, const ResourcePlan &plan)
  {
    risk_objective.reset();
    wave_set.reset();
    own_settings.waves = waves;
    sharers = others;
    own_plan = plan;
  }

  bool Model::assemble()
  {
    if (wave_set)
      return has_whole_preconditioner;
    const PhaseTimer timer(Phase::setup);
    if (settings.uses_noise && !input)
      input = settings.noise.make_input(space());
    wave_set.emplace(space(), ranks, physics, settings.waves, resources.solve,
                     resources.frequencies_held);
    has_whole_preconditioner =
      resources.preconditioner_rank < 0 ||
      wave_set->find_outgoing_modes(resources.preconditioner_rank, settings.preconditioner_rank,
                                    settings.noise.seed);
    risk_objective.emplace(*wave_set, noise(), settings.objective);
    return has_whole_preconditioner;
  }

  void Model::describe(Results &results) const
  {
    results.dimension = space().domain().space_dimension();
    results.mesh_dimension = space().dimension();
    results.symmetry = &space().domain().symmetry();
    results.has_ground = space().domain().has_floor();
    results.ranks = ranks.world.size();
    results.ranks_per_group = ranks.group.size();
    results.own_cells = space().n_cells();
    results.own_design_cells = space().n_cloak_cells();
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
    results.has_bench_errors = settings.has_bench_errors;
    results.goal = physics.goal;
    results.receivers = physics.receivers;
    if (!wave_set)
      return;
    results.waves = wave_set->settings;
    results.bare_q = wave_set->bare_q();
    results.bare_cross_section = wave_set->bare_cross_section();
  }
} // namespace cloak

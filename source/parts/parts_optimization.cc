#include <cloak/base/numbers.h>
#include <cloak/design/starts.h>
#include <cloak/parts/edge_map.h>
#include <cloak/parts/parts_optimization.h>
#include <cloak/parts/topology_map.h>

namespace cloak
{
  namespace
  {
    constexpr int n_stages = TopologyMap::n_stages;
    constexpr double topology_share = 0.7;
    constexpr int steps_per_round = 6;
    /// A band is checked between its frequencies after so many rounds.
    constexpr int rounds_per_check = 3;

    /// Ends when the last few steps have gained next to nothing.
    class PartsStage : public Stage
    {
    public:
      PartsStage(DesignObjective &of_stage, const OptimizerSettings &settings,
                 OptimizerState &state, const Vector &x, const double typical_q)
        : Stage(of_stage, settings, state), least_gain(2e-5 * typical_q)
      {
        optimizer.start(x);
        values.push_back(state.at_x.value);
      }

      bool has_levelled_out() const override
      {
        constexpr int patience = 5;
        return count(values) > patience + 1 && *(values.end() - 1 - patience) - values.back() <
                                                 0.02 * std::abs(values.back()) + least_gain;
      }

      void adjust() override { values.push_back(optimizer.state.at_x.value); }

    private:
      double least_gain;
      std::vector<double> values;
    };

    /// Grey material cancels the wave from any start, so a trial goes on until parts have formed.
    class PartsTrials : public StartTrials
    {
    public:
      PartsTrials(Model &on_mesh, const PartScales &scales, const OptimizerSettings &optimizer,
                  const double noise)
        : model(on_mesh), settings(optimizer), map(model.space(), scales)
      {
        settings.step_limit = TopologyMap::step_limit;
        const std::uint64_t seed = model.settings.noise.seed;
        const CloakDepth depth(model.space());
        const double grey = map.first_grey(*model.physics.goal);
        const StartRange range{grey, 0, grey + 0.25};
        const Vector deviation = map.start(grey, noise, seed) - range.zero;
        starts = Matrix(count(deviation), settings.starts);
        for (const Start &start : choose_starts(range, settings.starts))
        {
          const Vector x = start_at(map.places(), start, range, depth, model.shortest_wavelength(),
                                    {seed, Stream::design});
          starts.col(count(descriptions)) = view(Vector(x + deviation));
          descriptions.push_back("grey level: " + start.description());
        }
        rounds = {TopologyMap::grey_stages * std::min(20, settings.iterations / 12)};
      }

      Outcome run(Vector &x, const int n_steps, const std::function<bool()> &proceed) override
      {
        WaveSet &waves = model.waves();
        RiskObjective nominal(waves, nullptr, model.settings.objective.without_noise());
        DesignObjective objective(waves, nominal, map);

        int steps = 0;
        for (int stage = 0; stage < TopologyMap::grey_stages; ++stage)
        {
          map.set_stage(stage, total(as_vector(waves.settings.weights) * waves.bare_q()));
          steps += descend(objective, settings, x, n_steps / TopologyMap::grey_stages, proceed);
        }
        RiskObjective ranking(waves, model.noise(),
                              for_ranking(model.settings.objective, model.space()));
        return {DesignObjective(waves, ranking, map).evaluate(x).value, steps};
      }

    private:
      Model &model;
      OptimizerSettings settings;
      TopologyMap map;
    };
  } // namespace

  std::unique_ptr<StartTrials> make_parts_trials(Model &model, const PartScales &scales,
                                                 const OptimizerSettings &optimizer,
                                                 const double deviation)
  {
    return std::make_unique<PartsTrials>(model, scales, optimizer, deviation);
  }

  PartsOptimization::PartsOptimization(SolidParts &solid_parts, PartsProgress &kept, Run &this_run,
                                       const OptimizerSettings &optimizer_settings)
    : parts(solid_parts), model(solid_parts.model), progress(kept), run(this_run),
      settings(optimizer_settings), loop(run, settings.iterations),
      typical_q(run.results.weighted_bare_q())
  {
    run.results.status = "iteration limit";
  }

  bool PartsOptimization::take_steps(Stage &stage, const int n_steps)
  {
    const int first = run.position.iteration;
    const std::string ending = loop.take_steps(stage, first + n_steps);
    if (ending != "converged" && ending != "stalled")
      return true;
    // A failed step counts too, so that the rounds always end.
    return run.position.iteration++ > first;
  }

  void PartsOptimization::run_stage(const int n_steps, const double deviation)
  {
    TopologyMap map(model.space(), parts.scales);
    if (run.position.stage == 0)
      progress.variables =
        map.start(map.first_grey(*model.physics.goal), deviation, model.settings.noise.seed);

    run.log("Topology, stage ", run.position.stage + 1, " of ", n_stages);

    map.set_stage(run.position.stage, typical_q);

    ObjectiveSettings cheap = model.settings.objective;
    const bool is_robust = cheap.uses_noise() && run.position.stage >= TopologyMap::grey_stages;
    // The parts change little within a stage, so those at its start stand for them.
    std::optional<RigidMotions> motions;
    if (is_robust && model.settings.noise.moves_parts())
      motions.emplace(model.space(),
                      Layout(parts.footprint,
                             parts.scales.rules->drawn(
                               parts.scales.rules->tidied(map.outlines(progress.variables))),
                             parts.scales.fitted.cloak_size),
                      model.settings.noise);
    const auto with_motions = motions ? motions->joined_with(model.noise()) : nullptr;

    // A few eigenvalues are enough to tell robust layouts from fragile ones. Each part that moves
    // adds about one that matters.
    cheap.approximation = is_robust ? Approximation::quadratic : Approximation::deterministic;
    cheap.cvar = false;
    cheap.eigenvalues = std::min(cheap.eigenvalues, 10 + (motions ? motions->n_parts() : 0));
    cheap.oversampling = 0;
    RiskObjective risk(model.waves(), with_motions ? with_motions.get() : model.noise(), cheap);
    DesignObjective objective(model.waves(), risk, map);
    // The eigenvalues of the parts' motions are much alike.
    if (with_motions)
      objective.settle_eigenvectors(progress.variables);

    OptimizerState state;
    OptimizerSettings steps = settings;
    steps.step_limit = TopologyMap::step_limit;
    PartsStage stage(objective, steps, state, progress.variables, typical_q);
    loop.record(stage, 0);
    take_steps(stage, n_steps);
    progress.variables = state.x;
    if (++run.position.stage == n_stages || run.stop.made())
      progress.outlines = parts.scales.rules->tidied(map.outlines(state.x));
    if (!model.settings.waves.band || run.stop.made())
      return;
    model.waves().set_material(map.material(state.x));
    run.resolve_band(model.waves());
  }

  std::string PartsOptimization::try_to_build(const Polygons &outlines)
  {
    try
    {
      parts.build(outlines);
      return "";
    }
    catch (const NoFittedMesh &error)
    {
      return error.what();
    }
  }

  bool PartsOptimization::resolve_band()
  {
    if (!parts.resolve_band(run.resolve_band))
      return false;
    progress.best_value = HUGE_VAL;
    // The new frequencies need some rounds, even if the limit has been reached.
    run.position.iteration = std::clamp(settings.iterations - rounds_per_check * steps_per_round, 0,
                                        run.position.iteration);
    return true;
  }

  void PartsOptimization::run_round()
  {
    const PartScales &scales = parts.scales;
    const int steps_left = settings.iterations - run.position.iteration;
    // The last rounds move less and less, so that the correction becomes exact.
    const int rounds_left = (steps_left + steps_per_round - 1) / steps_per_round;
    const double limit =
      settings.step_limit * scales.feature *
      std::min(progress.trust,
               run.position.iteration > 0 ? std::ldexp(1, std::min(0, rounds_left - 4)) : 1);

    if (const std::string failure = try_to_build(scales.rules->drawn(progress.outlines));
        !failure.empty())
    {
      // Before any parts have been built there are none to go back to, so these are drawn anew.
      run.log("These parts are rejected, and the next round takes shorter steps. ", failure);
      progress.trust /= 3;
      progress.outlines = progress.best.empty()
                            ? scales.rules->tidied(grown_union(
                                progress.outlines, -0.05 * scales.feature, 1e-3 * scales.feature))
                            : progress.best;
      run.position.iteration += progress.best.empty() ? steps_per_round : 1;
      return;
    }
    if (run.position.iteration / steps_per_round % rounds_per_check == 0)
      resolve_band();
    EdgeMap map = parts.edge_map(progress.outlines, limit);
    const Vector unmoved = 0. * map.search_space().mass;
    parts.correct(map.material(unmoved));

    RiskObjective &risk = parts.risk();
    risk.forget_subspaces();
    DesignObjective objective(model.waves(), risk, map);
    OptimizerState state;
    const double unit = limit / EdgeMap::full_step;
    state.damping = progress.damping * unit * unit;
    OptimizerSettings steps = settings;
    steps.step_limit = EdgeMap::full_step;
    PartsStage stage(objective, steps, state, unmoved, typical_q);
    stage.step_unit = unit;
    run.log(progress.outlines.size(),
            progress.outlines.size() == 1 ? " part as built" : " parts as built");
    loop.record(stage, 0);

    // A step leaves a little scattering that the next removes, so J need not fall in each round.
    const double value = state.at_x.value;
    const bool has_failed = value > progress.best_value + std::abs(progress.best_value) *
                                                            (model.waves().sign > 0 ? 0.5 : 0.02);
    progress.trust = value < progress.best_value ? std::min(1., 1.3 * progress.trust)
                                                 : progress.trust / (has_failed ? 3 : 1.5);
    if (value < progress.best_value)
    {
      progress.best = progress.outlines;
      progress.best_value = value;
    }
    if (has_failed)
    {
      run.log(
        "That is worse than the best, so the next round starts from there with shorter steps.");
      progress.outlines = progress.best;
      ++run.position.iteration;
      return;
    }

    // With parts that move, the later eigenvalues are too large to be left out.
    if (settings.early_iterations > 0 && parts.built().motions.n_parts() == 0)
      risk.narrow_subspaces();
    if (!take_steps(stage, std::min(steps_per_round, steps_left)))
      run.results.status = stage.optimizer.has_converged() ? "converged" : "stalled";
    progress.damping = state.damping / (unit * unit);
    progress.outlines = scales.rules->tidied(map.outlines(state.x));
  }

  void PartsOptimization::find_topology(const double deviation)
  {
    while (run.position.stage < n_stages && !run.stop.made())
    {
      const double steps_left =
        std::max(0., topology_share * settings.iterations - run.position.iteration);
      run_stage(static_cast<int>(std::lround(steps_left / (n_stages - run.position.stage))),
                deviation);
      if (!run.stop.made())
        run.save_checkpoint(true);
    }
  }

  Polygons PartsOptimization::move_edges()
  {
    for (;;)
    {
      Polygons best = take_rounds();
      if (!model.settings.waves.band || best.empty() || run.stop.made() ||
          !try_to_build(best).empty() || !resolve_band())
        return best;
      if (best != parts.scales.rules->drawn(progress.outlines))
        progress.outlines = progress.best;
      run.results.status = "iteration limit";
    }
  }

  Polygons PartsOptimization::take_rounds()
  {
    if (!run.stop.made())
      run.position.stage = n_stages;
    while (run.position.iteration < settings.iterations && !progress.outlines.empty() &&
           run.results.status == "iteration limit" && !run.stop.poll())
    {
      run_round();
      if (!run.stop.made())
        run.save_checkpoint(true);
    }
    if (progress.outlines.empty())
      run.results.status = "stalled";

    // The last outlines have not been built yet.
    Polygons last = parts.scales.rules->drawn(progress.outlines);
    if (progress.best.empty() || run.stop.made())
      return progress.best.empty() ? last : parts.scales.rules->drawn(progress.best);
    return try_to_build(last).empty() && parts.assess().objective < progress.best_value
             ? last
             : parts.scales.rules->drawn(progress.best);
  }
} // namespace cloak

#include <cloak/base/numbers.h>
#include <cloak/design/edge_map.h>
#include <cloak/design/topology_map.h>
#include <cloak/driver/parts_task.h>

namespace cloak
{
  namespace
  {
    constexpr int n_stages = TopologyMap::n_stages;
    constexpr double topology_share = 0.7;
    constexpr int steps_per_round = 6;
  } // namespace

  PartsTask::PartsTask(SolidParts &solid_parts, PartsProgress &kept, RunPosition &run_position,
                       Results &run_results, Log &run_log, HistoryFile *history_file,
                       StopRequest &stop_request)
    : parts(solid_parts), model(solid_parts.model), parameters(model.parameters), progress(kept),
      position(run_position), results(run_results), log(run_log), history(history_file),
      stop(stop_request), status(run_log, "Optimization", true),
      typical_q(results.weighted_bare_q())
  {
  }

  void PartsTask::record(const Optimizer &optimizer, PartsObjective &objective, const double step)
  {
    results.evaluations += objective.take_evaluations();
    results.design = objective.accepted();
    record_iteration(results, position, optimizer, step, log, history);
  }

  bool PartsTask::take_steps(Optimizer &optimizer, PartsObjective &objective, const int n_steps,
                             const double step_unit)
  {
    // Steps that gain next to nothing are better spent on the next stage or round.
    constexpr int patience = 5;
    std::vector<double> values{optimizer.state.at_x.value};
    const auto has_levelled_out = [&]
    {
      return count(values) > patience + 1 && *(values.end() - 1 - patience) - values.back() <
                                               0.02 * std::abs(values.back()) + 2e-5 * typical_q;
    };
    while (count(values) <= n_steps && !has_levelled_out() && !stop.poll())
    {
      status.update(1. * position.iteration++ / parameters.optimizer.iterations);
      const std::optional<double> step =
        optimizer.has_converged() ? std::nullopt : optimizer.step();
      if (!step)
        return count(values) > 1;
      ++results.iterations;
      record(optimizer, objective, step_unit * *step);
      values.push_back(optimizer.state.at_x.value);
    }
    return true;
  }

  void PartsTask::run_stage(const int n_steps)
  {
    TopologyMap map(model.space(), parts.scales);
    if (position.stage == 0)
      progress.variables = map.start(parameters.design.random_deviation, parameters.prior.seed);

    log("Topology, stage ", position.stage + 1, " of ", n_stages);

    // A few eigenvalues are enough to tell robust layouts from fragile ones.
    ObjectiveSettings settings = parameters.objective;
    const bool is_robust = settings.approximation != Approximation::deterministic &&
                           position.stage >= TopologyMap::grey_stages;
    settings.approximation = is_robust ? Approximation::quadratic : Approximation::deterministic;
    settings.cvar = false;
    settings.eigenvalues = std::min(settings.eigenvalues, 10);
    settings.oversampling = 0;
    RiskObjective risk(model.waves(), model.noise(), settings);
    PartsObjective objective(model.waves(), risk, map);
    map.set_stage(position.stage, typical_q);

    OptimizerState state;
    OptimizerSettings steps = parameters.optimizer;
    steps.step_limit = TopologyMap::step_limit;
    Optimizer optimizer(objective, map.search_space(), steps, state);

    optimizer.start(progress.variables);
    record(optimizer, objective, 0);
    take_steps(optimizer, objective, n_steps, 1);
    progress.variables = state.x;
    if (++position.stage == n_stages || stop.made())
      progress.outlines = tidied(map.outlines(state.x), parts.scales.room, parts.scales.feature);
  }

  std::string PartsTask::try_to_build(const Polygons &outlines)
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

  void PartsTask::run_round()
  {
    const PartScales &scales = parts.scales;
    const int steps_left = parameters.optimizer.iterations - position.iteration;
    // The last rounds move less and less, so that the correction becomes exact.
    const int rounds_left = (steps_left + steps_per_round - 1) / steps_per_round;
    const double limit =
      parameters.optimizer.step_limit * scales.feature *
      std::min(progress.trust,
               position.iteration > 0 ? std::ldexp(1, std::min(0, rounds_left - 4)) : 1);

    if (const std::string failure = try_to_build(drawn(progress.outlines, scales.feature));
        !failure.empty())
    {
      // Before any parts have been built there are none to go back to, so these are drawn anew.
      log("These parts are rejected, and the next round takes shorter steps. ", failure);
      progress.trust /= 3;
      progress.outlines =
        progress.best.empty()
          ? tidied(grown_union(progress.outlines, -0.05 * scales.feature, 1e-3 * scales.feature),
                   scales.room, scales.feature)
          : progress.best;
      position.iteration += progress.best.empty() ? steps_per_round : 1;
      return;
    }
    EdgeMap map(model.space().points(), progress.outlines, scales.room, scales.feature, limit);
    const Vector unmoved = 0. * map.search_space().mass;
    parts.correct(map.material(unmoved));

    RiskObjective &risk = model.objective().risk;
    risk.forget_subspaces();
    PartsObjective objective(model.waves(), risk, map);
    OptimizerState state;
    const double unit = limit / EdgeMap::full_step;
    state.damping = progress.damping * unit * unit;
    OptimizerSettings steps = parameters.optimizer;
    steps.step_limit = EdgeMap::full_step;
    Optimizer optimizer(objective, map.search_space(), steps, state);
    optimizer.start(unmoved);
    log(progress.outlines.size(), " parts as built");
    record(optimizer, objective, 0);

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
      log("That is worse than the best, so the next round starts from there with shorter steps.");
      progress.outlines = progress.best;
      ++position.iteration;
      return;
    }

    if (parameters.optimizer.early_iterations > 0)
      risk.narrow_subspaces();
    if (!take_steps(optimizer, objective, std::min(steps_per_round, steps_left), unit))
      results.status = optimizer.has_converged() ? "converged" : "stalled";
    progress.damping = state.damping / (unit * unit);
    progress.outlines = tidied(map.outlines(state.x), scales.room, scales.feature);
  }

  Polygons PartsTask::run(const std::function<void()> &save)
  {
    const int budget = parameters.optimizer.iterations;
    log_history_header(log, model.waves().n_waves());
    results.status = "iteration limit";
    if (!parameters.searches_topology())
      position.stage = n_stages;
    while (position.stage < n_stages && !stop.made())
    {
      const double steps_left = std::max(0., topology_share * budget - position.iteration);
      run_stage(static_cast<int>(std::lround(steps_left / (n_stages - position.stage))));
      if (!stop.made())
        save();
    }
    while (position.iteration < budget && !progress.outlines.empty() &&
           results.status == "iteration limit" && !stop.poll())
    {
      run_round();
      if (!stop.made())
        save();
    }
    if (progress.outlines.empty())
      results.status = "stalled";

    // The last outlines have not been built yet.
    Polygons last = drawn(progress.outlines, parts.scales.feature);
    if (progress.best.empty() || stop.made())
      return progress.best.empty() ? last : drawn(progress.best, parts.scales.feature);
    return try_to_build(last).empty() && parts.assess().objective < progress.best_value
             ? last
             : drawn(progress.best, parts.scales.feature);
  }
} // namespace cloak

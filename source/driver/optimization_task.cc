#include <cloak/driver/optimization_task.h>

namespace cloak
{
  OptimizationTask::OptimizationTask(Model &on_mesh, RunPosition &run_position,
                                     Results &run_results, Log &run_log, HistoryFile *history_file)
    : model(on_mesh), parameters(on_mesh.parameters), position(run_position), results(run_results),
      log(run_log), history(history_file)
  {
  }

  void OptimizationTask::record(const Optimizer &optimizer, const double step)
  {
    DesignObjective &objective = model.objective();
    results.evaluations += objective.take_evaluations();
    results.design = objective.accepted();
    record_iteration(results, position, optimizer, step, log, history);
  }

  void log_history_header(Log &log, const int n_waves)
  {
    log("\niteration             J           Q        mean ",
        n_waves > 1 ? "Σ variances" : "   variance", "   gradient     step  seconds");
  }

  void record_iteration(Results &results, const RunPosition &position, const Optimizer &optimizer,
                        const double step, Log &log, HistoryFile *history)
  {
    const HistoryRow row{{1. * results.iterations, optimizer.state.at_x.value,
                          optimizer.gradient_norm(), results.weighted(&WaveMoments::q),
                          results.weighted(&WaveMoments::mean),
                          results.weighted(&WaveMoments::variance), step, 1. * results.evaluations,
                          elapsed_seconds(), 1. * position.cycle, 1. * position.stage}};
    results.history.push_back(row);
    if (history != nullptr)
      history->append(row);
    std::array<char, 128> line{};
    const auto &v = row.values;
    std::snprintf(line.data(), line.size(), "%9d %13.6g %11.4g %11.5g %11.4g %10.2e %8.4f %8.1f",
                  results.iterations, v[HistoryRow::objective], v[HistoryRow::q],
                  v[HistoryRow::mean], v[HistoryRow::variance], v[HistoryRow::gradient_norm], step,
                  v[HistoryRow::seconds]);
    log(line.data());
  }

  void OptimizationTask::renew_subspaces(Optimizer &optimizer, const bool narrow)
  {
    RiskObjective &risk = model.objective().risk;
    if (risk.is_narrowed())
      risk.forget_subspaces();
    optimizer.start(optimizer.state.x);
    if (narrow)
      risk.narrow_subspaces();
  }

  std::string OptimizationTask::run_stage(Optimizer &optimizer, StopRequest &stop,
                                          Progress &progress,
                                          const std::function<void()> &after_step)
  {
    const int limit = parameters.optimizer.iterations;
    const int stages = parameters.design.threshold_stages;
    const int early = parameters.optimizer.early_iterations;
    const RiskObjective &risk = model.objective().risk;
    model.objective().map.set_stage(position.stage);
    if (!position.started)
    {
      if (stages > 1)
        log("Threshold stage ", position.stage + 1, " of ", stages);
      renew_subspaces(optimizer, results.iterations < early);
      position.started = true;
      record(optimizer, 0);
      after_step();
    }
    const int end =
      position.stage_start + (limit - position.stage_start) / (stages - position.stage);
    while (!optimizer.has_converged() || risk.is_narrowed())
    {
      if (position.iteration >= end)
        return "iteration limit";
      if (stop.poll())
        return "interrupted";
      progress.update(1. * position.iteration / limit);
      const std::optional<double> step =
        optimizer.has_converged() ? std::nullopt : optimizer.step();
      if (!step && !risk.is_narrowed())
        return "stalled";
      if (!step)
      {
        // Only the whole objective may end the run.
        renew_subspaces(optimizer, false);
        continue;
      }
      ++position.iteration;
      ++results.iterations;
      // The small eigenvalues settle once the scattering has been cancelled, which takes about ten
      // steps.
      constexpr int settled = 10;
      if (risk.is_narrowed() && (results.iterations == settled || results.iterations >= early))
        renew_subspaces(optimizer, results.iterations < early);
      record(optimizer, *step);
      after_step();
    }
    return "converged";
  }

  void OptimizationTask::run(OptimizerState &state, StopRequest &stop,
                             const std::function<void()> &after_step)
  {
    const SearchSpace space{model.ranks.group, model.space().cell_measures(),
                            parameters.design.lower_bound, parameters.design.upper_bound};
    Optimizer optimizer(model.objective(), space, parameters.optimizer, state);
    Progress progress(log, "Optimization", true);
    log_history_header(log, model.waves().n_waves());
    for (;;)
    {
      results.status = run_stage(optimizer, stop, progress, after_step);
      if (results.status == "interrupted" ||
          position.stage + 1 >= parameters.design.threshold_stages)
        break;
      position = {position.cycle, position.stage + 1, position.iteration, position.iteration,
                  false};
      state.pairs.clear();
    }
    results.evaluations += model.objective().take_evaluations();
    results.design = model.objective().accepted();
    if (results.status == "converged")
      log("Converged: the gradient has fallen to ", parameters.optimizer.tolerance,
          " of the first.");
    else if (results.status == "stalled")
      log("Stalled: no step along the search direction lowers the objective.");
    else if (results.status == "iteration limit")
      log("Stopped at the iteration limit of ", parameters.optimizer.iterations,
          ". Raise Optimizer/Iterations and use --restart to go on.");
  }
} // namespace cloak

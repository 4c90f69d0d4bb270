#include <cloak/design/optimization_loop.h>
#include <cloak/design/step_accuracy.h>

#include <cstdio>

namespace cloak
{
  OptimizationLoop::OptimizationLoop(Run &this_run, const int iteration_limit)
    : run(this_run), limit(iteration_limit), progress(run.log, "Optimization", true)
  {
    run.log("\niteration             J           Q        mean ",
            run.results.waves.weights.size() > 1 ? "Σ variances" : "   variance",
            "   gradient     step  seconds");
  }

  void OptimizationLoop::record(Stage &stage, const double step)
  {
    Results &results = run.results;
    results.evaluations += stage.objective.take_evaluations();
    results.design = stage.objective.accepted();
    const HistoryRow row{{1. * results.iterations, stage.optimizer.state.at_x.value,
                          stage.optimizer.gradient_norm(), results.weighted(&WaveMoments::q),
                          results.weighted(&WaveMoments::mean),
                          results.weighted(&WaveMoments::variance), step, 1. * results.evaluations,
                          elapsed_seconds(), 1. * run.position.cycle, 1. * run.position.stage}};
    results.history.push_back(row);
    if (run.history_file)
      run.history_file->append(row);
    std::array<char, 128> line{};
    const auto &v = row.values;
    std::snprintf(line.data(), line.size(), "%9d %13.6g %11.4g %11.5g %11.4g %10.2e %8.4f %8.1f",
                  results.iterations, v[HistoryRow::objective], v[HistoryRow::q],
                  v[HistoryRow::mean], v[HistoryRow::variance], v[HistoryRow::gradient_norm], step,
                  v[HistoryRow::seconds]);
    run.log(line.data());
  }

  std::string OptimizationLoop::take_steps(Stage &stage, const int last_iteration)
  {
    Optimizer &optimizer = stage.optimizer;
    StepAccuracy accuracy(stage.objective.waves, optimizer);
    while (!optimizer.has_converged() || stage.is_approximate())
    {
      if (run.position.iteration >= last_iteration || stage.has_levelled_out())
        return "iteration limit";
      if (run.stop.poll())
        return "interrupted";
      progress.update(1. * run.position.iteration / limit);
      const std::optional<double> step = optimizer.has_converged() ? std::nullopt : accuracy.step();
      if (!step && !stage.is_approximate())
        return "stalled";
      if (!step)
      {
        stage.make_exact();
        continue;
      }
      ++run.position.iteration;
      ++run.results.iterations;
      stage.adjust();
      record(stage, stage.step_unit * *step);
      stage.save();
    }
    return "converged";
  }

  int descend(DesignObjective &objective, const OptimizerSettings &settings, Vector &x,
              const int n_steps, const std::function<bool()> &proceed)
  {
    OptimizerState state;
    Optimizer optimizer(objective, objective.search_space(), settings, state);
    optimizer.start(x);
    StepAccuracy accuracy(objective.waves, optimizer);
    int steps = 0;
    while (steps < n_steps && !optimizer.has_converged() && proceed() && accuracy.step())
      ++steps;
    x = state.x;
    return steps;
  }
} // namespace cloak

#pragma once

#include <cloak/driver/model.h>
#include <cloak/optimize/optimizer.h>
#include <cloak/output/checkpoint.h>
#include <cloak/output/log.h>
#include <cloak/output/tables.h>
#include <cloak/parallel/stop_request.h>

namespace cloak
{
  void log_history_header(Log &log, int n_waves);
  /// Adds a row for the results' design to the history and the log. The file is null on the ranks
  /// that do not write.
  void record_iteration(Results &results, const RunPosition &position, const Optimizer &optimizer,
                        double step, Log &log, HistoryFile *history);

  /// The optimizer's run on one mesh: its stages, its rows in the log and the history, and why it
  /// ends.
  class OptimizationTask
  {
  public:
    /// `history_file` is null on the ranks that do not write.
    OptimizationTask(Model &on_mesh, RunPosition &run_position, Results &run_results, Log &run_log,
                     HistoryFile *history_file);

    /// Continues from the state, which it keeps current. Calls `after_step` whenever the state is
    /// worth saving. Sets the results' status.
    void run(OptimizerState &state, StopRequest &stop, const std::function<void()> &after_step);

  private:
    /// Returns the status with which the stage ended.
    std::string run_stage(Optimizer &optimizer, StopRequest &stop, Progress &progress,
                          const std::function<void()> &after_step);
    /// Evaluates the current design with all eigenvalues, and goes on with fewer if that is wanted.
    void renew_subspaces(Optimizer &optimizer, bool narrow);
    void record(const Optimizer &optimizer, double step);

    Model &model;
    const Parameters &parameters;
    RunPosition &position;
    Results &results;
    Log &log;
    HistoryFile *history;
  };
} // namespace cloak

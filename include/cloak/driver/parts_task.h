#pragma once

#include <cloak/design/parts_objective.h>
#include <cloak/driver/optimization_task.h>
#include <cloak/driver/solid_parts.h>
#include <cloak/output/parts_progress.h>

namespace cloak
{
  /// The optimization of solid parts. Stages on the fixed mesh decide where there are parts. Then
  /// each round builds them, corrects the fixed mesh, and moves their edges a little.
  class PartsTask
  {
  public:
    PartsTask(SolidParts &solid_parts, PartsProgress &kept, RunPosition &run_position,
              Results &run_results, Log &run_log, HistoryFile *history_file,
              StopRequest &stop_request);

    /// Continues from the progress, and calls `save` after each stage and round. Returns the best
    /// parts as built, and sets the results' status.
    Polygons run(const std::function<void()> &save);

  private:
    void run_stage(int n_steps);
    void run_round();

    /// Returns why these outlines could not be meshed, or nothing.
    std::string try_to_build(const Polygons &outlines);
    /// Returns false if no step lowers the objective.
    bool take_steps(Optimizer &optimizer, PartsObjective &objective, int n_steps, double step_unit);
    void record(const Optimizer &optimizer, PartsObjective &objective, double step);

    SolidParts &parts;
    Model &model;
    const Parameters &parameters;
    PartsProgress &progress;
    RunPosition &position;
    Results &results;
    Log &log;
    HistoryFile *history;
    StopRequest &stop;
    Progress status;
    /// The scale of the penalty and of a gain that counts.
    double typical_q;
  };
} // namespace cloak

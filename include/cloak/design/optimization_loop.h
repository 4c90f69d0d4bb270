#pragma once

#include <cloak/design/design_objective.h>
#include <cloak/design/run.h>
#include <cloak/optimize/optimizer.h>

namespace cloak
{
  /// A stretch of an optimization over which the objective and the variables stay the same.
  class Stage
  {
  public:
    Stage(DesignObjective &of_stage, const OptimizerSettings &settings, OptimizerState &state)
      : objective(of_stage), optimizer(objective, objective.search_space(), settings, state)
    {
    }
    virtual ~Stage() = default;

    /// Returns whether further steps would be better spent on the next stage.
    virtual bool has_levelled_out() const { return false; }
    /// Returns whether the objective is a cheaper stand-in at the moment, which may not end the
    /// stage. make_exact() then replaces it.
    virtual bool is_approximate() const { return false; }
    virtual void make_exact() {}
    /// These are called after each step, before and after its row is recorded.
    virtual void adjust() {}
    virtual void save() {}

    DesignObjective &objective;
    Optimizer optimizer;
    /// The history's steps are those of the variables times this.
    double step_unit = 1;
  };

  /// Takes the steps of every design's stages, and records them in the log and the history.
  /// Collective on all ranks.
  class OptimizationLoop
  {
  public:
    OptimizationLoop(Run &this_run, int iteration_limit);

    /// Adds a row for the stage's accepted design.
    void record(Stage &stage, double step);

    /// Takes steps until the run's position reaches that iteration. Returns why the stage ended:
    /// "iteration limit", "converged", "stalled" or "interrupted".
    std::string take_steps(Stage &stage, int last_iteration);

  private:
    Run &run;
    int limit;
    Progress progress;
  };

  /// Moves x by at most that many steps while `proceed` allows, and records nothing. Returns the
  /// number of steps. Collective on all ranks of the objective.
  int descend(DesignObjective &objective, const OptimizerSettings &settings, Vector &x, int n_steps,
              const std::function<bool()> &proceed);
} // namespace cloak

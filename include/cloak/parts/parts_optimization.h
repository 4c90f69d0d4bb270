#pragma once

#include <cloak/design/optimization_loop.h>
#include <cloak/design/start_trials.h>
#include <cloak/parts/parts_progress.h>
#include <cloak/parts/solid_parts.h>

namespace cloak
{
  /// The optimization of solid parts. Stages on the fixed mesh decide where there are parts. Then
  /// each round builds them, corrects the fixed mesh, and moves their edges a little. Collective on
  /// all ranks.
  class PartsOptimization
  {
  public:
    PartsOptimization(SolidParts &solid_parts, PartsProgress &kept, Run &this_run,
                      const OptimizerSettings &optimizer_settings);

    /// Takes the stages that are left. A run without a search starts from grey with white noise of
    /// that deviation.
    void find_topology(double deviation);
    /// Takes the rounds that are left. Returns the best parts as built, and sets the results'
    /// status.
    Polygons move_edges();

  private:
    void run_stage(int n_steps, double deviation);
    void run_round();
    Polygons take_rounds();
    /// Checks a band for the built parts. Returns whether the model has got more frequencies.
    bool resolve_band();
    /// Returns why these outlines could not be meshed, or nothing.
    std::string try_to_build(const Polygons &outlines);
    /// Returns false if not even one step lowers the objective.
    bool take_steps(Stage &stage, int n_steps);

    SolidParts &parts;
    Model &model;
    PartsProgress &progress;
    Run &run;
    const OptimizerSettings &settings;
    OptimizationLoop loop;
    /// The scale of the penalty, and of a gain that counts.
    double typical_q;
  };

  /// Returns the trials of grey starts for the topology. The model must be assembled.
  std::unique_ptr<StartTrials> make_parts_trials(Model &model, const PartScales &scales,
                                                 const OptimizerSettings &optimizer,
                                                 double deviation);
} // namespace cloak

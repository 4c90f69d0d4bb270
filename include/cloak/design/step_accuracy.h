#pragma once

#include <cloak/optimize/optimizer.h>
#include <cloak/wave/wave_set.h>

namespace cloak
{
  /// Takes an optimizer's steps with solves that are no more accurate than the steps need. When it
  /// ends, the waves are solved accurately again. With a direct solver, or with a tolerance from
  /// the user, it only takes the steps.
  class StepAccuracy
  {
  public:
    StepAccuracy(WaveSet &wave_set, Optimizer &of_steps) : waves(wave_set), optimizer(of_steps) {}
    ~StepAccuracy();
    StepAccuracy(const StepAccuracy &) = delete;
    StepAccuracy &operator=(const StepAccuracy &) = delete;

    /// Does Optimizer::step(). A step that fails is tried again with accurate solves. Collective on
    /// all ranks.
    std::optional<double> step();

  private:
    WaveSet &waves;
    Optimizer &optimizer;
    /// The share of the objective that the last step gained.
    double gain = 0.01;
  };
} // namespace cloak

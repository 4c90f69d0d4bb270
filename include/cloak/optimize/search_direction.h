#pragma once

#include <cloak/optimize/optimizer_settings.h>
#include <cloak/optimize/optimizer_state.h>
#include <cloak/optimize/woodbury.h>

namespace cloak
{
  /// L-BFGS, started at each step from the inverse of the objective's stiff part.
  class QuasiNewton
  {
  public:
    QuasiNewton(Objective &function, const SearchSpace &search_space,
                const OptimizerSettings &optimizer_settings)
      : objective(function), space(search_space), settings(optimizer_settings)
    {
    }

    /// Returns the next direction, given SearchSpace::free_entries(). Updates the state's damping
    /// and its record of the factor. Collective like the Optimizer.
    Vector direction(OptimizerState &state, const Vector &free);

  private:
    void refresh_factor(OptimizerState &state);
    Vector within_limits(const OptimizerState &state, Vector step, Vector free);
    Vector apply_inverse_hessian(const std::deque<SecantPair> &pairs, const Vector &free,
                                 Vector load) const;

    Objective &objective;
    const SearchSpace &space;
    OptimizerSettings settings;
    std::optional<WoodburyInverse> start;
  };

  /// Returns the paper's inexact Newton step on the free entries. Collective like the Optimizer.
  Vector newton_cg_direction(Objective &objective, const SearchSpace &space,
                             const OptimizerState &state, const Vector &free, int most_steps);
} // namespace cloak

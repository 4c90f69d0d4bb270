#pragma once

#include <cloak/optimize/search_direction.h>

namespace cloak
{
  /// Minimizes an objective within bounds, a step at a time, by a projected line search. It is
  /// collective on the search space's group, and on all ranks that the objective needs.
  class Optimizer
  {
  public:
    Optimizer(Objective &function, SearchSpace search_space,
              const OptimizerSettings &optimizer_settings, OptimizerState &kept_state);
    Optimizer(const Optimizer &) = delete;
    Optimizer &operator=(const Optimizer &) = delete;

    /// Evaluates at x, moved within the bounds. The state's pairs and damping are kept as a guess.
    void start(const Vector &x);

    /// Returns the largest change of an entry, or nothing if no step lowers the objective.
    std::optional<double> step();

    /// Returns the gradient's L² norm over the entries that no bound holds.
    double gradient_norm() const;
    bool has_converged() const
    {
      return gradient_norm() <= settings.tolerance * state.first_gradient_norm;
    }

    OptimizerState &state;

  private:
    std::optional<double> search(Vector direction);
    void move_to(Vector x, Evaluation at_x);

    Objective &objective;
    SearchSpace space;
    OptimizerSettings settings;
    QuasiNewton quasi_newton;
  };
} // namespace cloak

#include <cloak/base/profile.h>
#include <cloak/optimize/optimizer.h>

namespace cloak
{
  Optimizer::Optimizer(Objective &function, SearchSpace search_space,
                       const OptimizerSettings &optimizer_settings, OptimizerState &kept_state)
    : state(kept_state), objective(function), space(std::move(search_space)),
      settings(optimizer_settings), quasi_newton(function, space, settings)
  {
  }

  void Optimizer::start(const Vector &x)
  {
    AssertDimension(x.size(), space.mass.size());
    state.x = space.projected(x);
    state.at_x = objective.evaluate(state.x);
    state.shifted = objective.accept();
    state.factor_age = -1;
    if (state.first_gradient_norm == 0)
      state.first_gradient_norm = gradient_norm();
  }

  double Optimizer::gradient_norm() const
  {
    return space.dual_norm(space.free_entries(state.x, state.at_x.gradient) * state.at_x.gradient);
  }

  std::optional<double> Optimizer::step()
  {
    Assert(state.at_x.gradient.size() == space.mass.size(),
           dealii::ExcMessage("The optimizer must be started, or its state restored."));
    const PhaseTimer timer(Phase::dense_algebra);
    const auto free = [&] { return space.free_entries(state.x, state.at_x.gradient); };
    if (settings.method == OptimizerMethod::newton_cg)
      return search(space.shortened(
        newton_cg_direction(objective, space, state, free(), settings.cg_iterations),
        settings.step_limit));
    if (const auto size = search(quasi_newton.direction(state, free())))
      return size;

    // What the memory has learnt may mislead, as when the bounds that hold have changed.
    state.pairs.clear();
    state.damping *= 100;
    state.reach = HUGE_VAL;
    state.factor_age = -1;
    return search(quasi_newton.direction(state, free()));
  }

  std::optional<double> Optimizer::search(Vector direction)
  {
    if (!(space.largest_entry(direction) > 0))
      return {};

    const auto length = [&] { return std::sqrt(space.dot(direction, space.mass * direction)); };
    direction *= std::min(1., state.reach / length());
    constexpr double sufficient_decrease = 1e-4;
    for (int trial = 0; trial < settings.backtracking_steps; ++trial, direction *= 0.5)
    {
      // Two failures may come from the shift alone, so compare like with like from here on.
      if (trial == 2 && state.shifted)
      {
        state.at_x = objective.evaluate(state.x);
        state.shifted = false;
      }
      Vector x = space.projected(
        state.x + space.clipped(state.x, direction, std::ldexp(settings.step_limit, -trial)));
      const double slope = space.dot(state.at_x.gradient, x - state.x);
      if (slope >= 0)
        continue;
      Evaluation at_x = objective.evaluate(x);
      if (at_x.value > state.at_x.value + sufficient_decrease * slope)
        continue;
      const double change = space.largest_entry(x - state.x);
      // After one step that was too long the next tend to be, and each costs an evaluation.
      if (settings.method == OptimizerMethod::quasi_newton)
        state.reach = trial > 0 ? 1.2 * length() : std::max(state.reach, 1.5 * length());
      move_to(std::move(x), std::move(at_x));
      return change;
    }
    return {};
  }

  void Optimizer::move_to(Vector x, Evaluation at_x)
  {
    SecantPair pair{x - state.x, at_x.gradient - state.at_x.gradient};
    const double step_norm = std::sqrt(space.dot(pair.step, space.mass * pair.step));
    if (settings.method == OptimizerMethod::quasi_newton)
    {
      if (space.dot(pair.step, pair.change) > 1e-8 * step_norm * space.dual_norm(pair.change))
        state.pairs.push_back(std::move(pair));
      else
        state.damping /= 2;
      if (count(state.pairs) > settings.pairs)
        state.pairs.pop_front();
    }
    state.x = std::move(x);
    state.at_x = std::move(at_x);
    state.shifted = objective.accept();
  }
} // namespace cloak

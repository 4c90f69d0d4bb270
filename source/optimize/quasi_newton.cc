#include <cloak/optimize/search_direction.h>

namespace cloak
{
  void QuasiNewton::refresh_factor(OptimizerState &state)
  {
    // U costs many solves, so it stays until the design has moved by a fair part of a step.
    const double root_mean_square_move = 0.01 * settings.scale;
    constexpr int oldest = 10;
    const auto has_moved = [&]
    {
      const Vector move = state.x - state.factor_x;
      return space.dot(move, space.mass * move) >
             root_mean_square_move * root_mean_square_move * space.group.sum(total(space.mass));
    };
    if (state.factor_age < 0 || state.factor_age >= oldest || has_moved())
    {
      state.factor_x = state.x;
      state.factor_age = 0;
      start.reset();
    }
    ++state.factor_age;
    if (!start)
      start.emplace(space, objective.stiff_factor(state.factor_x, state.factor_age > 1));
  }

  Vector QuasiNewton::apply_inverse_hessian(const std::deque<SecantPair> &pairs, const Vector &free,
                                            Vector load) const
  {
    const int n = count(pairs);
    std::vector<double> curvatures(n);
    std::vector<double> shares(n);
    load *= free;
    for (int i = n - 1; i >= 0; --i)
    {
      const Vector step = free * pairs[i].step;
      curvatures[i] = space.dot(step, pairs[i].change);
      // On the free entries alone, a pair may show no curvature.
      if (curvatures[i] < 0.1 * space.dot(pairs[i].step, pairs[i].change))
        curvatures[i] = HUGE_VAL;
      shares[i] = space.dot(step, load) / curvatures[i];
      load -= shares[i] * free * pairs[i].change;
    }
    Vector result = start->apply(load);
    for (int i = 0; i < n; ++i)
      result +=
        (shares[i] - space.dot(pairs[i].change, result) / curvatures[i]) * free * pairs[i].step;
    return result;
  }

  Vector QuasiNewton::within_limits(const OptimizerState &state, Vector step, Vector free)
  {
    // Cutting entries off would upset the stiff part, so the other entries make up for the cut.
    constexpr int most_rounds = 3;
    for (int round = 0; round < most_rounds; ++round)
    {
      const Vector cut = step - space.clipped(state.x, step, settings.step_limit);
      if (space.largest_entry(cut) < 1e-3 * space.largest_entry(step))
        break;
      free[std::abs(cut) > 1e-6 * space.largest_entry(cut)] = 0.;
      start->set_free(free);
      start->set_damping(state.damping);
      step += start->apply(start->apply_stiff_part(cut)) - cut;
    }
    return space.clipped(state.x, step, settings.step_limit);
  }

  Vector QuasiNewton::direction(OptimizerState &state, const Vector &free)
  {
    refresh_factor(state);
    start->set_free(free);
    const Vector &gradient = state.at_x.gradient;
    if (state.damping == 0)
      state.damping = space.largest_entry(free * gradient / space.mass) / settings.step_limit;
    const double curvature =
      state.pairs.empty() ? 0
                          : space.dot(free * state.pairs.back().step, state.pairs.back().change);
    if (curvature > 0)
      state.damping = start->fit_damping(state.pairs.back().change, curvature, state.damping);
    else
      start->set_damping(state.damping);
    const Vector step =
      space.shortened(-apply_inverse_hessian(state.pairs, free, gradient), settings.step_limit);
    const Vector limited = within_limits(state, step, free);
    return space.dot(gradient, limited) < 0.3 * space.dot(gradient, step) ? limited : step;
  }
} // namespace cloak

#include <cloak/optimize/search_direction.h>

namespace cloak
{
  Vector newton_cg_direction(Objective &objective, const SearchSpace &space,
                             const OptimizerState &state, const Vector &free, const int most_steps)
  {
    const Vector diagonal = objective.hessian_diagonal(state.x);
    Vector residual = -free * state.at_x.gradient;
    const double forcing = std::min(0.5, space.dual_norm(residual) / state.first_gradient_norm);
    Vector step(0., residual.size());
    Vector direction = residual / diagonal;
    const double first_rho = space.dot(residual, direction);
    double rho = first_rho;
    for (int i = 0; i < most_steps && rho > forcing * forcing * first_rho; ++i)
    {
      const Vector action = free * objective.apply_hessian(state.x, direction);
      const double curvature = space.dot(direction, action);
      if (curvature <= 0)
        return i == 0 ? direction : step;
      step += rho / curvature * direction;
      residual -= rho / curvature * action;
      const Vector preconditioned = residual / diagonal;
      const double next_rho = space.dot(residual, preconditioned);
      direction = preconditioned + next_rho / rho * direction;
      rho = next_rho;
    }
    return step;
  }
} // namespace cloak

#include <cloak/uncertainty/condition_rule.h>

namespace cloak
{
  ConditionRule::ConditionRule(Frequency &frequency, const int source,
                               const Approximation approximation, const bool with_gradient)
    : slope_factor(0.5 / RandomConditions::rule_point),
      curvature_factor(
        approximation == Approximation::linear ? 0 : std::pow(RandomConditions::rule_point, -2))
  {
    if (approximation == Approximation::deterministic || frequency.varied.empty())
      return;
    const int n = count(frequency.varied) / 2;
    Vector q(frequency.varied.size());
    for (int i = 0; i < count(q); ++i)
    {
      q[i] = frequency.varied[i]->q()[source];
      if (with_gradient)
        varied_gradients.push_back(frequency.varied[i]->gradient(source));
    }
    const Vector lower = q[std::slice(0, n, 2)];
    const Vector upper = q[std::slice(1, n, 2)];
    slopes = slope_factor * (upper - lower);
    curvatures = curvature_factor * (upper + lower - 2 * frequency.q()[source]);
    if (with_gradient)
      nominal_gradient = frequency.gradient(source);
  }

  Vector ConditionRule::gradient(const Risk &risk) const
  {
    Vector density = -2 * curvature_factor * total(risk.by_condition_curvatures) * nominal_gradient;
    for (int i = 0; i < count(varied_gradients); ++i)
      density += ((i % 2 == 0 ? -slope_factor : slope_factor) * risk.by_condition_slopes[i / 2] +
                  curvature_factor * risk.by_condition_curvatures[i / 2]) *
                 varied_gradients[i];
    return density;
  }
} // namespace cloak

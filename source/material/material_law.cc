#include <cloak/material/material_law.h>

namespace cloak
{
  ComplexVector MaterialLaw::wavenumbers(const Vector &m) const
  {
    Coefficients at = derivative(0, m);
    for (int i = 0; i < count(m); ++i)
      at.b[i] = std::sqrt(has_constant_density() ? at.b[i] : at.b[i] / at.a[i]);
    return at.b;
  }

  Vector MaterialLaw::sound_speeds(const Vector &m) const
  {
    return column(
      Eigen::Map<const Eigen::VectorXcd>(wavenumbers(m).data(), count(m)).real().cwiseInverse());
  }

  Vector MaterialLaw::densities(const Vector &m) const
  {
    return has_constant_density() ? Vector(1., m.size()) : Vector(1. / derivative(0, m).a);
  }

  double MaterialLaw::value_for_wavenumber(const double wanted, const double lower,
                                           const double upper) const
  {
    const Vector m = values_between(lower, upper);
    const Vector misses = std::abs(wanted * sound_speeds(m) - 1.);
    const auto best = std::min_element(std::begin(misses), std::end(misses)) - std::begin(misses);
    return misses[best] < 0.02 ? m[best] : NAN;
  }

  Vector values_between(const double lower, const double upper)
  {
    constexpr int steps = 200;
    Vector values(upper, steps + 1);
    for (int i = 0; i < steps; ++i)
      values[i] = lower + (upper - lower) * i / steps;
    return values;
  }
} // namespace cloak

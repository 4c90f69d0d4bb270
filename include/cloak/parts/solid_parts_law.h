#pragma once

#include <cloak/material/material_law.h>

namespace cloak
{
  /// From 0 to 1 over -1 ≤ t ≤ 1, with three continuous derivatives:
  /// s(t) = ½ + t (35 - 35t² + 21t⁴ - 5t⁶) / 32, so that s' = 35 (1 - t²)³ / 32.
  inline double smooth_step(const int order, const double t)
  {
    if (std::abs(t) >= 1)
      return order == 0 && t > 0 ? 1 : 0;
    const double u = t * t;
    switch (order)
    {
      case 0:
        return 0.5 + t * (35 + u * (-35 + u * (21 - 5 * u))) / 32;
      case 1:
        return 35. / 32 * (1 - u) * (1 - u) * (1 - u);
      case 2:
        return -105. / 16 * t * (1 - u) * (1 - u);
      case 3:
        return -105. / 16 * (1 - u) * (1 - 5 * u);
      default:
        return 105. / 4 * t * (3 - 5 * u);
    }
  }

  /// Rigid parts on a mesh that does not follow them. m is the signed distance to their edge, and
  /// within the half width of it the host turns into aluminium, as air would see that.
  class SolidPartsLaw : public MaterialLaw
  {
  public:
    explicit SolidPartsLaw(const double half_width) : width(half_width) {}

    Coefficients derivative(const int order, const Vector &m) const override
    {
      constexpr double solid_a = 4.6e-4;
      constexpr double solid_b = 2e-6;
      const double host = order == 0 ? 1 : 0;
      const double scale = std::pow(width, -order);
      Coefficients law{Vector(m.size()), ComplexVector(m.size())};
      for (std::size_t i = 0; i < m.size(); ++i)
      {
        const double share = scale * smooth_step(order, m[i] / width);
        law.a[i] = host - (1 - solid_a) * share;
        law.b[i] = host - (1 - solid_b) * share;
      }
      return law;
    }

    /// The wall is spread over the fluid's side of the step, as minus the derivative of (1 - s)².
    /// In the solid it would carry sound that the solid does not.
    Vector wall_density(const int order, const Vector &m) const override
    {
      const double scale = std::pow(width, -order - 1);
      Vector density(0., m.size());
      for (std::size_t i = 0; i < m.size(); ++i)
      {
        const double t = m[i] / width;
        const auto fluid = [t](const int n) { return (n == 0 ? 1 : 0) - smooth_step(n, t); };
        // This is Leibniz's rule.
        for (int n = 0, binomial = 1; n <= order + 1 && std::abs(t) < 1; ++n)
        {
          density[i] -= scale * binomial * fluid(n) * fluid(order + 1 - n);
          binomial = binomial * (order + 1 - n) / (n + 1);
        }
      }
      return density;
    }

  private:
    double width;
  };
} // namespace cloak

#pragma once

#include <cloak/material/material_law.h>

namespace cloak
{
  /// A fluid of the host's density and the sound speed c₀ e^(-m). It has b = e^(2m) (1 + iη)², and
  /// so b⁽ʲ⁾ = 2ʲ b.
  class SoundSpeedLaw : public MaterialLaw
  {
  public:
    explicit SoundSpeedLaw(const double attenuation)
      : loss(1 - attenuation * attenuation, 2 * attenuation)
    {
    }

    Coefficients derivative(const int order, const Vector &m) const override
    {
      ComplexVector b(m.size());
      for (std::size_t i = 0; i < m.size(); ++i)
        b[i] = (1 << order) * std::exp(2 * m[i]) * loss;
      return {{}, std::move(b)};
    }

    bool has_constant_density() const override { return true; }

    double value_for_wavenumber(const double wanted, double /*lower*/,
                                double /*upper*/) const override
    {
      return std::log(wanted);
    }

  private:
    Complex loss;
  };
} // namespace cloak

#pragma once

#include <cloak/base/dense.h>
#include <cloak/input/settings.h>

#include <memory>

namespace cloak
{
  /// Of the equation ∇·(a∇w) + k² b w = 0: a = ρ₀/ρ, and b = K₀/K with the bulk modulus K = ρc².
  /// An attenuation η multiplies b by (1 + iη)².
  struct Coefficients
  {
    /// Empty where the density is the host's.
    Vector a;
    ComplexVector b;
  };

  /// The cloak's material as a function of m, the design less the error.
  class MaterialLaw
  {
  public:
    virtual ~MaterialLaw() = default;

    /// The derivatives of an order from 0 to 3, at each of a block of values.
    virtual Coefficients derivative(int order, const Vector &m) const = 0;

    /// Then a is 1, and no gradient of the wave is ever computed.
    virtual bool has_constant_density() const { return false; }

    /// Of the wave, over the host's.
    ComplexVector wavenumbers(const Vector &m) const;
    Vector sound_speeds(const Vector &m) const;
    Vector densities(const Vector &m) const;
  };

  std::shared_ptr<const MaterialLaw> make_material_law(const MediumSettings &medium,
                                                       const DesignSettings &design);
} // namespace cloak

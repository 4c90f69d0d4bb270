#pragma once

#include <cloak/base/dense.h>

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

    /// Returns the value between the bounds at which the wavenumber is that multiple of the host's,
    /// or NaN if there is none.
    virtual double value_for_wavenumber(double wanted, double lower, double upper) const;

    /// These return properties relative to the host's, at each value of m.
    ComplexVector wavenumbers(const Vector &m) const;
    Vector sound_speeds(const Vector &m) const;
    Vector densities(const Vector &m) const;
  };

  /// Returns closely spaced values between two bounds, since a law's extremes need not lie at the
  /// bounds.
  Vector values_between(double lower, double upper);
} // namespace cloak

#pragma once

#include <cloak/base/dense.h>

#include <memory>

namespace cloak
{
  /// The coefficients of ∇·(a∇w) + k² b w = 0: a = ρ₀/ρ, and b = K₀/K for the bulk modulus K = ρc².
  /// An attenuation η multiplies b by (1 + iη)².
  struct Coefficients
  {
    /// This is empty if the law has the host's density throughout.
    Vector a;
    ComplexVector b;
  };

  /// The cloak's material as a function of m, the design less the error.
  class MaterialLaw
  {
  public:
    virtual ~MaterialLaw() = default;

    /// Returns the derivatives of a and b of an order from 0 to 3, at each value of m.
    virtual Coefficients derivative(int order, const Vector &m) const = 0;

    /// Returns those derivatives of the area of rigid wall in a unit of volume, whose boundary
    /// layers lose sound. It is empty for a material without such walls.
    virtual Vector wall_density(int /*order*/, const Vector & /*m*/) const { return {}; }

    /// Returns whether a = 1 for every m. No gradient of the wave is then computed.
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

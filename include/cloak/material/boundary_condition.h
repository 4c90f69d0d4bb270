#pragma once

#include <cloak/base/dense.h>
#include <cloak/input/settings.h>

#include <memory>

namespace cloak
{
  /// What a wall does to the total pressure w, with n pointing out of the fluid.
  class BoundaryCondition
  {
  public:
    virtual ~BoundaryCondition() = default;

    /// Whether w = 0, so that the scattered field is constrained to -u_inc at the wall's nodes.
    virtual bool is_constraint() const { return false; }

    /// Otherwise a ∂ₙw = β w. That adds -β ∮uv to the matrix, and ∮(β u_inc - ∂ₙu_inc) v to the
    /// load.
    virtual Complex beta(double /*wavenumber*/) const { return 0; }
  };

  class SoundHard : public BoundaryCondition
  {
  };

  class SoundSoft : public BoundaryCondition
  {
  public:
    bool is_constraint() const override { return true; }
  };

  /// A wall whose pressure over its velocity is z times the host's.
  class Impedance : public BoundaryCondition
  {
  public:
    explicit Impedance(const Complex &over_hosts) : z(over_hosts) {}
    Complex beta(const double wavenumber) const override { return Complex(0, wavenumber) / z; }

  private:
    Complex z;
  };

  inline std::shared_ptr<const BoundaryCondition> make_boundary_condition(const Wall &wall)
  {
    if (wall.kind == WallKind::impedance)
      return std::make_shared<Impedance>(wall.impedance);
    if (wall.kind == WallKind::sound_soft)
      return std::make_shared<SoundSoft>();
    return std::make_shared<SoundHard>();
  }
} // namespace cloak

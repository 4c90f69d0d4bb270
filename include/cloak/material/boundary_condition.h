#pragma once

#include <cloak/base/dense.h>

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
} // namespace cloak

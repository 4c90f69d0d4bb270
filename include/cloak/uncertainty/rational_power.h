#pragma once

#include <cloak/base/dense.h>

namespace cloak
{
  /// The fit Σ weight / (x + shift) ≈ x^(-exponent), good to about 1e-5 between two bounds on x.
  struct RationalPower
  {
    /// The exponent lies between 0 and 1.
    RationalPower(double exponent, double lowest, double highest);

    std::vector<double> shifts;
    Vector weights;
  };
} // namespace cloak

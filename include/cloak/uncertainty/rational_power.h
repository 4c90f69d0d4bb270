#pragma once

#include <cloak/base/dense.h>

namespace cloak
{
  /// Σ weight / (x + shift) ≈ x^(-exponent), to about 1e-5 of its value between two bounds.
  struct RationalPower
  {
    /// The exponent lies between 0 and 1.
    RationalPower(double exponent, double lowest, double highest);

    std::vector<double> shifts;
    Vector weights;
  };
} // namespace cloak

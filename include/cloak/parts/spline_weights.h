#pragma once

#include <array>

namespace cloak
{
  /// The four cubic B-splines that are not zero at a place between two knots, and their slopes.
  struct SplineWeights
  {
    explicit SplineWeights(const double t)
      : values{(1 - t) * (1 - t) * (1 - t) / 6, (4 + t * t * (3 * t - 6)) / 6,
               (1 + t * (3 + t * (3 - 3 * t))) / 6, t * t * t / 6},
        slopes{-(1 - t) * (1 - t) / 2, t * (1.5 * t - 2), 0.5 + t * (1 - 1.5 * t), t * t / 2}
    {
    }

    std::array<double, 4> values;
    std::array<double, 4> slopes;
  };
} // namespace cloak

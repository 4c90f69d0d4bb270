#pragma once

#include <cloak/wave/wave_set.h>

namespace cloak
{
  /// Sums over the waves, with their weights.
  struct ErrorEstimate
  {
    /// The richer space's Q less ours: signed, and as the sum of the waves' magnitudes.
    double difference = 0;
    double error = 0;
    /// For each cell of the grid: its share of the error, and how much Q's gradient varies within
    /// it, which is what finer design cells could gain.
    Vector indicators;
    Vector design_indicators;
  };

  /// Estimates the error in Q at the waves' current material from solutions u⁺ of one degree
  /// higher. `rich_material` is m at the richer space's points. At a good cloak u and its adjoint
  /// nearly vanish, and the usual dual-weighted residual with them, so the indicators use an
  /// adjoint driven by (u⁺ + u)/2.
  ErrorEstimate estimate_error(WaveSet &waves, const Discretization &rich, const SolvePlan &plan,
                               const Vector &rich_material, bool with_indicators);
} // namespace cloak

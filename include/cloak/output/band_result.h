// Means over a band, and over the design's own waves.
#pragma once

#include <cloak/output/results.h>

namespace cloak
{
  /// The rows go by frequency and then by source. The frequencies rise, and cover the band.
  BandResult summarize_band(const std::vector<SweepPoint> &rows, const Results &results);

  /// Returns each receiver's mean squared pressure: over the band, or without one over the design's
  /// waves. It is empty if the run was stopped before it had them.
  std::vector<Powers> powers_by_receiver(const Results &results);

  /// Returns the weighted mean of those, without any that a part covers.
  Powers mean_over_receivers(const std::vector<Powers> &by_receiver, const Receivers &receivers);
} // namespace cloak

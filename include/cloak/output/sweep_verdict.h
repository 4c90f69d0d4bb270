// What a sweep says about a design.
#pragma once

#include <cloak/output/results.h>

namespace cloak
{
  /// Names a row's plane wave by its angle, or its point source by its place.
  std::string sweep_source_name(const Results &results, double angle);

  /// Returns the gain from which a design counts as working: 10 dB for a cloak or a shield, and for
  /// a lens 3 dB below its best.
  double useful_gain_db(const Results &results);

  /// Returns sentences on the ranges of frequency and angle in which the design gains at least
  /// that, along the cuts of the sweep through each of its waves.
  std::vector<std::string> describe_useful_bands(const Results &results);

  /// The gain between the design's lowest and highest frequency, for its own sources.
  struct BandGain
  {
    double lowest;
    double highest;
    /// The gain of the mean energy over the sweep's rows there, and that of the worst row.
    double mean_db;
    double least_db;
    /// The gain of the design's own waves together.
    double design_db;
  };

  /// Returns nothing unless the sweep has frequencies between those of the design.
  std::optional<BandGain> gain_over_band(const Results &results);
} // namespace cloak

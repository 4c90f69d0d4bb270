// These compare the figures that a run reports with those of a higher degree.
#pragma once

#include <cloak/output/results.h>
#include <cloak/wave/error_estimator.h>

namespace cloak
{
  /// Returns each reported figure's error, in the wave where that is largest beside what is
  /// allowed. The worst figure comes first.
  std::vector<FigureError> figure_errors(const ErrorEstimate &estimate, const Results &results);

  /// Returns such errors for some rows of a sweep, given the same rows at a higher degree.
  std::vector<FigureError> sweep_errors(const std::vector<SweepPoint> &ours,
                                        const std::vector<SweepPoint> &richer,
                                        const Results &results);
} // namespace cloak

// These compare the figures that a run reports with those of a higher degree.
#pragma once

#include <cloak/output/checkpoint.h>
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

  /// Returns the record of the cycle that ends at this position, on a mesh of so many cells. The
  /// cycle has taken these solves and seconds.
  CycleRecord record_cycle(const Results &results, const RunPosition &position, double cells,
                           const ErrorEstimate &estimate, double solves, double seconds);
} // namespace cloak

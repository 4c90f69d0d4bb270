#pragma once

#include <cloak/driver/sweep_task.h>

namespace cloak
{
  /// Gives the results the final design's gain over its band, from frequencies that the optimizer
  /// did not see. `planner` must be for the band's highest frequency. Collective on all ranks.
  template <int dim>
  void assess_band(const SweepContext<dim> &context, const SweepPlanner &planner, double tolerance);
} // namespace cloak

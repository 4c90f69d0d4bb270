#pragma once

#include <cloak/driver/model.h>
#include <cloak/output/log.h>

namespace cloak
{
  /// How a sweep resolves its highest frequency. A higher degree comes first, since it is cheaper
  /// than smaller cells.
  struct SweepPlan
  {
    int degree = 0;
    int refinements = 0;
    ResourcePlan resources;
  };

  /// Refuses a sweep that would not fit in the memory.
  template <int dim>
  SweepPlan plan_sweep(const Grid<dim> &grid, int degree, const Parameters &parameters,
                       const ResourcePlanner &planner, double bytes_in_use);

  /// Tries the material, or with none the host's, at the waves of the Sweep subsection. `proceed`
  /// is as for sweep_waves().
  template <int dim>
  std::vector<SweepPoint> sweep(const Grid<dim> &grid, const Model &model,
                                const ResourcePlanner &planner, const std::optional<Vector> &tau,
                                Log &log, const std::function<bool(double)> &proceed);
} // namespace cloak

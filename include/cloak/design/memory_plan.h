#pragma once

#include <cloak/mesh/geometry.h>
#include <cloak/wave/condensation.h>

namespace cloak
{
  /// How a problem of some size is fitted into the memory.
  struct ResourcePlan
  {
    SolvePlan solve;
    /// The number of frequencies that keep their factors, as WaveSet takes it.
    int frequencies_held = 1;
    /// The rank of the Gauss-Newton factor that fits, or -1 where none is used.
    int preconditioner_rank = -1;
    double bytes_per_rank = 0;
  };

  /// Says what a mesh would need, before anything is allocated for it. Nothing here communicates.
  class MemoryPlanner
  {
  public:
    virtual ~MemoryPlanner() = default;

    /// Plans the run's own task.
    virtual ResourcePlan plan(const CellCounts &cells, int degree, int ranks_per_group) const = 0;
    /// Plans forward solves alone, as in the error estimate and the sweep, beside memory that is in
    /// use.
    virtual ResourcePlan plan_forward_solves(const CellCounts &cells, int degree,
                                             int ranks_per_group, double bytes_in_use) const = 0;

    virtual bool fits(const ResourcePlan &resources) const = 0;
    /// Returns in words what the plan needs beside what there is.
    virtual std::string describe(const ResourcePlan &resources) const = 0;
  };
} // namespace cloak

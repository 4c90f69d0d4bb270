// The sentences that tell the user how a run uses its ranks and its memory.
#pragma once

#include <cloak/driver/resource_plan.h>

namespace cloak
{
  /// Says what the ranks share out, and how much faster than one rank that should be.
  std::string describe_sharing(const ResourcePlanner &planner, const Ranks &ranks,
                               const CellCounts &cells, int degree);

  /// Says how much faster than one rank some larger launches should be.
  std::string describe_scaling(const ResourcePlanner &planner, const CellCounts &cells, int degree);

  /// Says what a rank needs for the run's own task on launches of several sizes, with each solver
  /// that the run may choose. It returns nothing if the memory of a rank here would hold none of
  /// them.
  std::string describe_memory_by_ranks(const ResourcePlanner &planner, const CellCounts &cells,
                                       int degree);

  /// Names the solver of a plan, and says why the run has chosen it.
  std::string describe_solver(const ResourcePlanner &planner, const ResourcePlan &resources,
                              const CellCounts &cells, int degree, int ranks_per_group);
} // namespace cloak

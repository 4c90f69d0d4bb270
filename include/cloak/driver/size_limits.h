#pragma once

#include <cloak/design/design_model.h>
#include <cloak/driver/resource_plan.h>
#include <cloak/driver/sweep_plan.h>

namespace cloak
{
  /// Decides whether a mesh is too large: for the memory, for the elastic solids, or for
  /// Adaptivity/Maximum unknowns. A first mesh that is too large is bad input, but a later one only
  /// ends the cycles. Every function is collective on all ranks.
  template <int dim>
  struct SizeLimits
  {
    /// Refuses a mesh of so many cells, which need not exist yet. Meshing can take minutes, so this
    /// also counts what comes after the design.
    void check_first_mesh(const CellCounts &cells, const Resolution &resolution,
                          int ranks_per_group) const;

    /// Refuses what only the finished mesh reveals: elastic solids or a sweep that are too large.
    /// It logs what the sweep needs.
    void check_first_model(const Grid<dim> &grid, const Model &model) const;

    /// Returns whether the design's scene may be refined by these marks, and otherwise tells the
    /// user why not. The grid is the model's.
    bool allow_refinement(const Grid<dim> &grid, const Model &model,
                          const std::vector<Mark> &marks) const;

    const Parameters &parameters;
    const ResourcePlanner &planner;
    const SweepPlanner &sweep_planner;
    DesignModel<dim> &design;
    Run &state;
  };
} // namespace cloak

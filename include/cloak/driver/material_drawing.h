#pragma once

#include <cloak/driver/as_built.h>
#include <cloak/output/results.h>

namespace cloak
{
  /// Draws a plane design of two materials with smooth outlines, and solves that drawing on a mesh
  /// that follows them. After an optimization the outlines are trimmed, to win back what smoothing
  /// has lost. That leaves the model's waves corrected, and of no use for the cells' design.
  /// Collective on all ranks.
  MaterialsRecord draw_materials(Model &model, const Grid<2> &grid, const ResourcePlanner &planner,
                                 const Vector &tau, const std::function<bool()> &must_stop);
} // namespace cloak

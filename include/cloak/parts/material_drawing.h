#pragma once

#include <cloak/design/design_model.h>
#include <cloak/output/results.h>
#include <cloak/parts/as_built.h>

namespace cloak
{
  /// Draws a plane design of two materials with smooth outlines, and solves that drawing on a mesh
  /// that follows them. After an optimization the outlines are trimmed, to win back what smoothing
  /// has lost. That leaves the model's waves corrected, and of no use for the cells' design.
  /// Collective on all ranks.
  MaterialsRecord draw_materials(const DesignContext &context, Model &model, const Grid<2> &grid,
                                 const GeometrySettings &geometry, const ResolutionRequest &request,
                                 const Vector &tau);
} // namespace cloak

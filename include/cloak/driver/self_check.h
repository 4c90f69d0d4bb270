#pragma once

#include <cloak/driver/as_built.h>
#include <cloak/driver/final_output.h>
#include <cloak/wave/error_estimator.h>

namespace cloak
{
  /// Solves a scene again at one degree higher, for all that the run reports of it. The scene is
  /// that of the material `tau` on the model's own grid or, if `built` is given, that of solid
  /// parts.
  template <int dim>
  ErrorEstimate check_at_higher_degree(const Scene<dim> &scene, const Grid<dim> &model_grid,
                                       Model &model, const Vector &tau, AsBuilt *built,
                                       const SolvePlan &plan, bool with_indicators);
} // namespace cloak

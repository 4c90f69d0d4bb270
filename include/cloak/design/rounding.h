#pragma once

#include <cloak/optimize/objective.h>
#include <cloak/parallel/numbering.h>

#include <functional>

namespace cloak
{
  /// Gives each entry one of the two bounds. Undecided entries take whichever lowers the objective,
  /// so that their rounding errors cancel. The factor U has a row for each entry, and UUᵀ is the
  /// stiff part of the Hessian, which may be zero. Collective on the space's group, and on all
  /// ranks that `evaluate` needs.
  Vector round_to_bounds(const Vector &x, const SearchSpace &space, const Numbering &numbers,
                         const Matrix &factor,
                         const std::function<Evaluation(const Vector &)> &evaluate);
} // namespace cloak

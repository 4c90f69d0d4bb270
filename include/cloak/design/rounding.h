#pragma once

#include <cloak/optimize/objective.h>

#include <functional>

namespace cloak
{
  /// Gives each entry one of the two bounds. Undecided entries take whichever lowers the objective,
  /// so that their rounding errors cancel. UUᵀ is the stiff part of the objective's Hessian, and
  /// may be zero.
  Vector round_to_bounds(const Vector &x, const SearchSpace &space, const Matrix &factor,
                         const std::function<Evaluation(const Vector &)> &evaluate);
} // namespace cloak

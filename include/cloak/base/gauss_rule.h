#pragma once

#include <utility>
#include <vector>

namespace cloak
{
  /// Returns the n points of the Gauss-Legendre rule on [0, 1] in rising order, each with its
  /// weight.
  std::vector<std::pair<double, double>> gauss_rule(int n);
} // namespace cloak

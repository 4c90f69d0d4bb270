#pragma once

#include <cloak/base/dense.h>

namespace cloak
{
  /// Interpolates functions that share their poles, as the fields of one problem do in the
  /// frequency. The denominator is found from many such functions at once, and is the one that
  /// makes the last divided difference of their numerators least. So each node counts in full, and
  /// a pole shows even if no node lies near it.
  class RationalInterpolation
  {
  public:
    /// `samples` has a row for each node and a column for each function. The interpolation is best
    /// around `focus`.
    RationalInterpolation(std::vector<double> at_nodes, const Matrix &samples, double focus);

    /// Returns a row with the weight of each node's values in those at x, which is no node.
    Matrix weights_at(double x) const;

  private:
    std::vector<double> nodes;
    Vector barycentric;
  };
} // namespace cloak

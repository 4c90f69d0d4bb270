#pragma once

#include <cloak/base/dense.h>
#include <cloak/parts/part_rules.h>

namespace cloak
{
  /// Finds solid that does not join the support. Solid is heated towards the temperature 1, and
  /// conducts heat to the support, which stays at 0:
  ///   -∇·(κ∇T) = s (1 - T) / ℓ²
  /// So T is near 1 in whatever floats. The solid's share s and κ follow the level f of a
  /// TopologyMap, and κ is large only where f is so high that a neck has the feature size.
  class VirtualTemperature
  {
  public:
    /// Sets up finite differences on a square grid with that spacing.
    VirtualTemperature(const PartRoom &rules, double spacing);

    const std::vector<Point> &points() const { return nodes; }

    struct Measure
    {
      double value;
      Vector gradient;
    };
    /// Returns the mean of s T² over the room, for f at the points. s rises from 0 to 1 within
    /// 1/`sharpness` of f = ½, and κ starts to rise at the level `insulating`.
    Measure floating_share(const Vector &f, double sharpness, double insulating) const;

  private:
    std::vector<Point> nodes;
    /// Pairs of neighbours. The second is -1 for the support.
    std::vector<std::array<int, 2>> links;
    /// The square of the spacing over ℓ.
    double heating = 0;
  };
} // namespace cloak

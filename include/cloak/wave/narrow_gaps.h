#pragma once

#include <cloak/wave/physics.h>

namespace cloak
{
  /// The condition of a lossy wall holds in a gap of at least so many viscous layers.
  constexpr double fewest_layers_in_gap = 5;

  /// Returns a warning if two lossy walls face each other across a narrower gap. Collective on the
  /// group.
  std::vector<std::string> narrow_gap_warnings(const Discretization &space, const Physics &physics,
                                               double lowest_frequency);
} // namespace cloak

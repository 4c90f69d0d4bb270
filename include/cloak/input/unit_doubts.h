// Defaults that have a unit, in a problem whose units they may not fit.
#pragma once

#include <cloak/input/parameters.h>

namespace cloak
{
  /// Densities that are given without the host's.
  std::vector<std::string> density_doubts(const Parameters &parameters);

  /// Lengths that were left at their defaults, which suit a cloak of a few units. `radius` is half
  /// the cloak's largest extent.
  std::vector<std::string> length_doubts(const Parameters &parameters, double radius);
} // namespace cloak

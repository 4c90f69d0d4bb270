// The settings for what is not designed: walls and other fluids.
#pragma once

#include <cloak/fem/medium.h>

namespace cloak
{
  void declare_surroundings(ParameterValues &values);

  /// Fills in the geometry's walls, fluids and groups.
  void parse_surroundings(const ParameterValues &values, const MediumSettings &host,
                          GeometrySettings &geometry);

  /// Returns why a fluid cannot be meant, given the host's values, or nothing.
  std::string fault_of(const Fluid &fluid);
} // namespace cloak

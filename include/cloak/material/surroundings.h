// The settings for what is not designed: walls and other fluids.
#pragma once

#include <cloak/fem/medium.h>

namespace cloak
{
  void declare_surroundings(ParameterValues &values);

  /// Fills in the geometry's walls, fluids and groups.
  void parse_surroundings(const ParameterValues &values, const MediumSettings &host,
                          GeometrySettings &geometry);

  /// Returns why a fluid's values are implausible beside the host's, or an empty string.
  std::string fault_of(const Fluid &fluid);

  /// Returns a sentence that tells the user in which unit to give a speed.
  std::string speed_advice(const MediumSettings &host, const std::string &length_unit);
} // namespace cloak

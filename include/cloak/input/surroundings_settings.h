// The settings for what is not designed: walls, other fluids and the ground.
#pragma once

#include <cloak/parameters/parameter_values.h>
#include <cloak/input/settings.h>

namespace cloak
{
  void read_surroundings(const ParameterValues &values, GeometrySettings &geometry);

  /// Refuses a wave that does not come from above the ground.
  void check_waves_over_ground(const ParameterValues &values, Ground ground,
                               const WaveSettings &waves, const SweepSettings &sweep);

  /// Why a fluid cannot be meant, given the host's values, or nothing.
  std::string fault_of(const Fluid &fluid);
} // namespace cloak

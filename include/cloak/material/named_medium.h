// Air and water by name, from published formulas. doc/bench.md gives their sources.
#pragma once

#include <cloak/fem/medium.h>

namespace cloak
{
  /// A fluid at one temperature and the pressure of the atmosphere, in SI units.
  struct FluidState
  {
    double sound_speed;
    double density;
    double viscosity;
    double prandtl_number;
    double heat_capacity_ratio;
  };

  /// A fluid that Waves/Medium can name. Temperatures are in °C.
  struct NamedMedium
  {
    std::string name;
    double lowest_temperature;
    double highest_temperature;
    FluidState (*at)(double temperature);
  };

  const NamedMedium &named_medium(const std::string &name);

  void declare_named_medium(ParameterValues &values);
  /// Gives the host the properties of the medium that the settings name, if any, and its losses.
  void parse_named_medium(ParameterValues &values, const LengthUnit &unit, MediumSettings &host);

  /// Returns a host that has a name at a temperature that is so much higher.
  MediumSettings warmed(const MediumSettings &host, double kelvin);
} // namespace cloak

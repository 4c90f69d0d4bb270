#include <cloak/fem/medium.h>

namespace cloak
{
  void MediumSettings::declare_parameters(ParameterValues &values)
  {
    values.add_parameter(
      "Discretization/Harmonics", &harmonics, Pattern::integer(1, 2000),
      "The number of harmonics about the axis, for each wave that does not travel along it. Blank: "
      "as many as the incident wave has before they die away.");
    values.add_parameter(
      "Discretization/PML reflection", &pml_reflection, Pattern::above(0, 0.5),
      "The amplitude that returns from the PML at normal incidence, before discretization.");
    values.add_parameter("Waves/Sound speed", &sound_speed, Pattern::above(0),
                         "The sound speed of the host, in length per unit of time.");
    values.add_parameter(
      "Waves/Density", &density, Pattern::above(0),
      "The density of the host, in the unit of all other densities and impedances.");
  }

  double MediumSettings::viscous_layer(const double wavenumber) const
  {
    return std::sqrt(2 * layers.kinematic_viscosity / (wavenumber * sound_speed));
  }

  double MediumSettings::thermal_layer(const double wavenumber) const
  {
    return (layers.heat_capacity_ratio - 1) * viscous_layer(wavenumber) /
           std::sqrt(layers.prandtl_number);
  }

  Complex MediumSettings::plate_factor(const double wavenumber) const
  {
    return plate_distance ? 1. - Complex(1, 1) * viscous_layer(wavenumber) / *plate_distance : 1;
  }

  Complex MediumSettings::damped(const double wavenumber) const
  {
    if (!plate_distance)
      return wavenumber;
    const Complex b = 1. + Complex(1, 1) * thermal_layer(wavenumber) / *plate_distance;
    return wavenumber * std::sqrt(b / plate_factor(wavenumber));
  }

  MediumSettings MediumSettings::without_loss() const
  {
    MediumSettings ideal = *this;
    ideal.wall_loss = false;
    ideal.plate_distance.reset();
    return ideal;
  }

  MediumSettings MediumSettings::changed_by(const double speed_factor,
                                            const double density_factor) const
  {
    MediumSettings changed = *this;
    changed.sound_speed *= speed_factor;
    changed.density *= density_factor;
    for (Fluid &fluid : changed.other_fluids)
    {
      fluid.sound_speed /= speed_factor;
      fluid.density /= density_factor;
      if (fluid.shear_speed)
        *fluid.shear_speed /= speed_factor;
    }
    return changed;
  }

  double unit_of_speed(const MediumSettings &host, const LengthUnit &unit)
  {
    // With a unit of length, times are in seconds or else milliseconds. A speed such as 1 or 2 has
    // no unit, and must not pass for km/s.
    const std::vector<double> candidates =
      unit.name.empty() ? std::vector{1., 1e-3, 1e-2}
                        : std::vector{unit.metres, 1e3 * unit.metres, 1e6 * unit.metres};
    for (const double candidate : candidates)
      if (host.sound_speed != 1 && host.sound_speed * candidate >= 150 &&
          host.sound_speed * candidate <= 2500)
        return candidate;
    return 0;
  }

  bool is_liquid(const MediumSettings &host, const LengthUnit &unit)
  {
    // Helium and hydrogen are as fast, but lighter than air.
    return host.sound_speed * unit_of_speed(host, unit) > 1050 &&
           !(host.density > 0.05 && host.density < 0.5);
  }

  double unit_of_density(const MediumSettings &host, const LengthUnit &unit)
  {
    if (unit_of_speed(host, unit) == 0)
      return 0;
    const auto [least, most] = is_liquid(host, unit) ? std::pair(500., 2e4) : std::pair(0.05, 50.);
    for (const double candidate : {1., 1e3, 1e6, 1e9, 1e12})
      if (host.density * candidate >= least && host.density * candidate < most)
        return candidate;
    return 1;
  }

} // namespace cloak

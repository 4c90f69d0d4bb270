#pragma once

#include <cloak/geometry/geometry_settings.h>

namespace cloak
{
  /// The host fluid and its surroundings: the part of the physics that is not designed.
  struct MediumSettings
  {
    void declare_parameters(ParameterValues &values);

    double sound_speed = 1;
    double density = 1;
    double pml_reflection = 1e-5;
    /// These are the geometry's fluids.
    std::vector<Fluid> other_fluids = {};
    /// This is Symmetry::ring_radius() for all that scatters.
    double ring_radius = 0;
    /// The number of harmonics of an oblique wave, if the user chose it.
    std::optional<int> harmonics = {};
  };

  /// A parameter file states no unit of speed or density. These infer them from the host's values,
  /// in m/s and kg/m³. They return 0 if the sound speed is that of no gas or liquid in any usual
  /// unit.
  double unit_of_speed(const MediumSettings &host, const LengthUnit &unit);
  double unit_of_density(const MediumSettings &host, const LengthUnit &unit);

  /// Returns whether the host's values are those of a liquid.
  bool is_liquid(const MediumSettings &host, const LengthUnit &unit);
} // namespace cloak

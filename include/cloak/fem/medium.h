#pragma once

#include <cloak/base/dense.h>
#include <cloak/geometry/geometry_settings.h>

namespace cloak
{
  /// What sets the viscous and the thermal layer that a fluid has on a rigid wall.
  struct BoundaryLayers
  {
    /// The viscosity over the density, in the run's units.
    double kinematic_viscosity = 0;
    double prandtl_number = 1;
    double heat_capacity_ratio = 1;
  };

  /// The host fluid and its surroundings: the part of the physics that is not designed.
  struct MediumSettings
  {
    void declare_parameters(ParameterValues &values);

    /// These return the thickness δᵥ of the viscous layer, and (γ - 1) δₜ for the thermal one.
    double viscous_layer(double wavenumber) const;
    double thermal_layer(double wavenumber) const;

    /// Returns the coefficient a that the plates give the host. The wave equation is divided by
    /// it, so that it remains only in the walls' conditions.
    Complex plate_factor(double wavenumber) const;
    /// Returns the wavenumber with the plates' loss, which makes it complex, for the one without.
    Complex damped(double wavenumber) const;
    Complex damped_wavenumber_at(const double frequency) const
    {
      return damped(2 * pi * frequency / sound_speed);
    }

    bool has_loss() const { return wall_loss || plate_distance; }
    MediumSettings without_loss() const;
    /// Returns this host with another sound speed and density. The other fluids keep theirs.
    MediumSettings changed_by(double speed_factor, double density_factor) const;

    double sound_speed = 1;
    double density = 1;
    double pml_reflection = 1e-5;
    /// These are the geometry's fluids.
    std::vector<Fluid> other_fluids = {};
    /// This is Symmetry::ring_radius() for all that scatters.
    double ring_radius = 0;
    /// The number of harmonics of an oblique wave, if the user chose it.
    std::optional<int> harmonics = {};

    /// A host that has a name also has a temperature in °C, and boundary layers.
    std::string name = {};
    double temperature = 20;
    BoundaryLayers layers = {};
    bool wall_loss = false;
    std::optional<double> plate_distance = {};
  };

  /// A parameter file states no unit of speed or density. These infer them from the host's values,
  /// in m/s and kg/m³. They return 0 if the sound speed is that of no gas or liquid in any usual
  /// unit.
  double unit_of_speed(const MediumSettings &host, const LengthUnit &unit);
  double unit_of_density(const MediumSettings &host, const LengthUnit &unit);

  /// Returns whether the host's values are those of a liquid.
  bool is_liquid(const MediumSettings &host, const LengthUnit &unit);
} // namespace cloak

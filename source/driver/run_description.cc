#include <cloak/base/numbers.h>
#include <cloak/driver/run_description.h>

namespace cloak
{
  void describe_resolution(const Parameters &parameters, const Resolution &resolution,
                           const double wavelength, const CoarseMesh &mesh, const bool continues,
                           Run &state)
  {
    const int degree = resolution.degree;
    if (continues)
      state.log("Degree ", degree, ", on the checkpoint's mesh");
    else
      state.log("Degree ", degree, ", ", rounded_text(wavelength / resolution.host_size, 3),
                " cells per wavelength",
                parameters.geometry.is_bare
                  ? ""
                  : text(" in the host and ", rounded_text(resolution.cloak_cells(wavelength), 3),
                         " in the cloak"),
                resolution.pml_thickness
                  ? ", PML thickness " + rounded_text(*resolution.pml_thickness)
                  : "");
    if (mesh.domain.is_tight())
      state.log("The domain is tight: its mesh ends at the radius ",
                rounded_text(mesh.domain.half_width()), ", and a series gives the field beyond",
                mesh.subdivisions > 1 ? text(". Each cell in the cloak holds ",
                                             mesh.subcells_per_cell(), " cells of the design")
                                      : "");
  }

  void describe_settings(const Parameters &parameters, const CoarseMesh &mesh, const bool continues,
                         Run &state)
  {
    const Results &results = state.results;
    state.log("Obstacle measure ", rounded_text(results.obstacle_measure, 6),
              !parameters.geometry.is_bare
                ? ", cloak measure " + rounded_text(results.cloak_measure, 6)
                : "");
    // A higher degree cannot find this error.
    if (const TriangleSurface &surface = mesh.surface;
        !surface.triangles.empty() &&
        std::abs(results.obstacle_measure / surface.volume() - 1) > 0.01)
      state.warn(text("The mesh follows the surface only roughly: its obstacle has the volume ",
                      rounded_text(results.obstacle_measure), ", and not ",
                      rounded_text(surface.volume()),
                      ". Raise Discretization/Cells per wavelength."));
    if (const MediumSettings &host = parameters.medium; !host.name.empty())
      state.log("Host: ", host.name, " at ", host.temperature, " °C, with the sound speed ",
                rounded_text(host.sound_speed, 7), " ", results.unit, "/s",
                host.wall_loss ? ", and with the loss at walls" : "");
    for (const Fluid &solid : parameters.geometry.fluids)
      if (const double speed = parameters.medium.sound_speed; solid.is_solid())
        state.log("Elastic solid: density ",
                  rounded_text(solid.density * parameters.medium.density, 7),
                  ", longitudinal speed ", rounded_text(solid.sound_speed * speed, 7),
                  ", shear speed ", rounded_text(solid.shear_speed.value() * speed, 7));
    if (const std::optional<double> thickness = parameters.geometry.shell_thickness)
      state.log("The obstacle is an empty shell, whose wall is ", rounded_text(*thickness),
                " thick.");
    if (results.prior)
      state.log("Noise: standard deviation ", rounded_text(results.prior->deviation(), 3),
                " and correlation length ", rounded_text(results.prior->correlation_length(), 3),
                ", far from boundaries");
    if (const ObjectiveSettings &objective = parameters.objective;
        !objective.variance_weight_is_given && objective.uses_noise() && !objective.cvar)
      state.log("Variance weight: ", rounded_text(objective.variance_weight),
                continues
                  ? ", as in the checkpoint"
                  : ", for a wavelength of " + rounded_text(parameters.shortest_wavelength()));
    if (const std::optional<Band> &band = parameters.waves.band)
      state.log("Band: from ", rounded_text(band->low, 6), " to ", rounded_text(band->high, 6),
                ", at first with ", parameters.waves.frequencies.size(), " frequencies");
    if (!parameters.receivers->empty())
      state.log("Receivers: ", parameters.receivers->size());
    if (parameters.run.optimizes)
      state.log("Optimizer: ", parameters.values.text_of("Optimizer/Method"), ", at most ",
                parameters.optimizer.iterations, " iterations, tolerance ",
                parameters.optimizer.tolerance);
  }
} // namespace cloak

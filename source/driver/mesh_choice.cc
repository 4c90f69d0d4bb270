#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/driver/mesh_choice.h>

namespace cloak
{
  namespace
  {
    double correlation_length(const Parameters &parameters)
    {
      const PriorSettings &prior = parameters.noise.prior;
      const GeometrySettings &geometry = parameters.geometry;
      if (prior.is_off)
        return HUGE_VAL;
      std::vector<Point> places;
      if (prior.is_constant())
        places.emplace_back();
      else if (geometry.shape == Shape::ball)
        // Varying coefficients need to be defined only in the cloak, and only a ball's is known
        // before meshing.
        for (int i = 0; i < 64; ++i)
        {
          const double depth = (i % 4 + 0.5) / 4;
          places.push_back(
            ((1 - depth) * geometry.obstacle_radius + depth * geometry.cloak_radius) *
            direction_at(5.625 * i + 1));
        }
      double shortest = HUGE_VAL;
      for (const Point &place : places)
        shortest =
          std::min(shortest,
                   shortest_correlation_length(prior_coefficients(prior, geometry.dimension, place),
                                               geometry.dimension, prior.alpha));
      return parameters.uses_noise() ? shortest : HUGE_VAL;
    }
  } // namespace

  ResolutionRequest resolution_request(const Parameters &parameters)
  {
    ResolutionRequest request{parameters.discretization,
                              parameters.shortest_wavelength(),
                              correlation_length(parameters),
                              parameters.longest_wavelength(),
                              1,
                              0,
                              parameters.wants_target_strengths()};
    if (const std::optional<Target> target = parameters.goal->target())
      std::tie(request.target_centre, request.target_radius) =
        std::pair(target->centre, target->radius);
    // In the plane a box is cheap, and it lets the samples' fields be pictured everywhere.
    const bool prefers_box =
      (parameters.geometry.pml_thickness && parameters.geometry.shape != Shape::surface) ||
      parameters.needs_box() ||
      (parameters.geometry.dimension == 2 && parameters.validation.samples > 0);
    if (!request.given.tight && prefers_box)
      request.given.tight = false;
    return request;
  }

  SettingTexts resolution_choices(const Resolution &resolution, const Parameters &parameters)
  {
    SettingTexts choices{{"Discretization/Degree", std::to_string(resolution.degree)},
                         {"Discretization/Domain", resolution.is_tight ? "tight" : "box"}};
    if (resolution.pml_thickness)
      choices["Geometry/PML thickness"] = exact_text(*resolution.pml_thickness);
    if (parameters.geometry.shape == Shape::mesh)
      return choices;
    const double wavelength = parameters.shortest_wavelength();
    choices["Discretization/Cells per wavelength"] =
      rounded_text(wavelength / resolution.host_size, 15);
    if (resolution.cloak_halvings == 0 && !parameters.geometry.is_bare)
      choices["Discretization/Cloak cells per wavelength"] =
        rounded_text(wavelength / resolution.cloak_size, 15);
    return choices;
  }

  SettingTexts choices_of_format_1(const SettingTexts &saved, const Parameters &parameters)
  {
    const auto number = [&](const char *key) { return parse_number(saved.at(key)); };
    GeometrySettings geometry = parameters.geometry;
    geometry.pml_thickness = number("Geometry/PML thickness");
    const ResolutionRequest request{{number("Discretization/Degree"),
                                     number("Discretization/Cells per wavelength"),
                                     number("Discretization/Cloak cells per wavelength"), false},
                                    parameters.shortest_wavelength(),
                                    correlation_length(parameters)};
    return resolution_choices(make_geometry(geometry, request)->resolution(), parameters);
  }

  std::vector<double> first_band_frequencies(const Parameters &parameters, const CoarseMesh &mesh)
  {
    Box cloak;
    for (int c = 0; c < mesh.n_cells(); ++c)
      for (int v = 0; v < mesh.corners_per_cell() && mesh.regions[c] == Region::cloak; ++v)
        cloak.include(mesh.vertices[mesh.cell(c)[v]]);
    // Nothing is designed for a bare body, so the fewest frequencies will do.
    const double size = parameters.geometry.is_bare ? 0 : cloak.extent().maxCoeff();
    return parameters.waves.band.value().first_frequencies(size / parameters.medium.sound_speed);
  }

  std::vector<std::string> resolution_warnings(const Resolution &resolution,
                                               const ResolutionRequest &request,
                                               const Parameters &parameters)
  {
    const int dimension = parameters.geometry.dimension;
    const double cloak_size = std::ldexp(resolution.cloak_size, -resolution.cloak_halvings);
    const double cloak_cells = request.wavelength / cloak_size;
    std::vector<std::string> warnings;
    if (parameters.run.optimizes && request.feature_size > 0 &&
        cloak_size > 1.01 * largest_cell_per_feature * request.feature_size)
      warnings.push_back(
        text("Design/Minimum feature size = ", request.feature_size,
             " does next to nothing on cloak cells of ", rounded_text(cloak_size, 3),
             ". It takes Discretization/Cloak cells per wavelength = ",
             std::ceil(request.wavelength / (largest_cell_per_feature * request.feature_size)),
             " or more."));
    if (parameters.medium.pml_reflection > 0.01)
      warnings.push_back(
        text("Discretization/PML reflection = ", parameters.medium.pml_reflection,
             " sends that share of the wave back, and Q may be off by as much. Use 1e-3 or less."));
    // Cycles measure the error, and lower it.
    if (parameters.adaptivity.cycles > 0)
      return warnings;
    if (1.5 * request.wavelength / resolution.host_size <
        host_cells_needed(dimension, resolution.degree))
      warnings.push_back(text("The mesh is too coarse for 1% in Q, which takes ",
                              host_cells_needed(dimension, resolution.degree),
                              " cells per wavelength at this degree."));
    if (!parameters.geometry.is_bare && !resolution.subdivisions &&
        1.2 * resolved_slowness(dimension, resolution.degree, cloak_cells) < request.slowness)
      warnings.push_back(
        text("The cloak's mesh is too coarse for its material, whose sound speed may be as low as ",
             rounded_text(1 / request.slowness, 2),
             " of the host's. Raise Discretization/Degree or Cloak cells per "
             "wavelength, or leave them blank."));
    return warnings;
  }
} // namespace cloak

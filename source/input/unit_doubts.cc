#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/input/unit_doubts.h>
#include <cloak/formats/units.h>

#include <algorithm>

namespace cloak
{
  std::vector<std::string> density_doubts(const Parameters &parameters)
  {
    const GeometrySettings &geometry = parameters.geometry;
    const bool has_impedance =
      std::any_of(geometry.walls.begin(), geometry.walls.end(),
                  [](const Wall &wall) { return wall.kind == WallKind::impedance; });
    if (parameters.values.is_given("Waves/Density") || parameters.medium.sound_speed < 100 ||
        (geometry.fluids.empty() && !has_impedance && !parameters.has_table()))
      return {};
    return {
      text("Waves/Density is not given, so the host's density is 1, although its sound speed is ",
           parameters.medium.sound_speed,
           ". Other densities and impedances are measured against it. Give it in their unit: air "
           "has 1.2 kg/m³, and sea water 1026. If they are relative to the host, set it to 1.")};
  }

  std::vector<std::string> length_doubts(const Parameters &parameters, const double radius)
  {
    const GeometrySettings &geometry = parameters.geometry;
    const ParameterValues &values = parameters.values;
    const bool is_ball = geometry.shape == Shape::ball;
    const bool is_offset = geometry.shape == Shape::outline && !geometry.circular_cloak;
    const double size = is_offset && !values.is_given("Geometry/Cloak thickness")
                          ? radius - geometry.cloak_thickness
                          : radius;
    if (geometry.is_bare || is_usual_wavelength(parameters.shortest_wavelength()) ||
        (size > 0.15 && size < 30))
      return {};

    std::string left;
    for (const auto &[key, is_used] :
         {std::pair("Geometry/Obstacle radius", is_ball),
          {"Geometry/Half width", geometry.shape != Shape::mesh},
          {"Geometry/Cloak thickness", is_offset},
          {"Objective/Target radius", parameters.goal.kind != GoalKind::hide},
          {"Uncertainty/Gamma", parameters.uses_noise() && !parameters.prior.statistics},
          {"Uncertainty/Delta", parameters.uses_noise() && !parameters.prior.statistics}})
      if (is_used && !values.is_given(key))
        left += text(left.empty() ? "" : ", ", key, " = ", values.text_of(key));
    if (left.empty())
      return {};
    return {text("These settings have a unit of length, and were left at defaults that suit a "
                 "wavelength of about 1: ",
                 left, ". But the wavelength is ", rounded_text(parameters.shortest_wavelength()),
                 " and the geometry's radius about ", rounded_text(size, 2),
                 ". Give them in your unit",
                 left.find("Uncertainty") == std::string::npos
                   ? "."
                   : ", and the noise by its Standard deviation and Correlation length.")};
  }
} // namespace cloak

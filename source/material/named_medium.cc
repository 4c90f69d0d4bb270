#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/material/named_medium.h>

#include <numeric>

namespace cloak
{
  namespace
  {
    constexpr double zero_celsius = 273.15;

    /// The constant term comes first.
    template <std::size_t n>
    double polynomial(const std::array<double, n> &coefficients, const double x)
    {
      return std::accumulate(coefficients.rbegin(), coefficients.rend(), 0.,
                             [x](const double sum, const double next) { return sum * x + next; });
    }

    /// Ernoult's fit, for air that has a humidity of 50% at 20 °C.
    FluidState air_at(const double celsius)
    {
      const double theta = (celsius + zero_celsius) / (20 + zero_celsius);
      return {343.986 * std::sqrt(theta), 1.1993 / theta, 1.8206e-5 * (1 + 0.770 * (theta - 1)),
              0.721, 1.4011};
    }

    /// The equation of state EOS-80 at the surface, for a salinity in g/kg.
    double water_density(const double celsius, const double salinity)
    {
      constexpr std::array fresh{999.842594,  6.793952e-2,  -9.095290e-3,
                                 1.001685e-4, -1.120083e-6, 6.536332e-9};
      constexpr std::array linear{8.24493e-1, -4.0899e-3, 7.6438e-5, -8.2467e-7, 5.3875e-9};
      constexpr std::array by_root{-5.72466e-3, 1.0227e-4, -1.6546e-6};
      return polynomial(fresh, celsius) +
             salinity * (polynomial(linear, celsius) +
                         std::sqrt(salinity) * polynomial(by_root, celsius) + 4.8314e-4 * salinity);
    }

    /// The viscosity is that of Sharqawy, Lienhard and Zubair. The thermal layer takes less than
    /// 1% of the loss in water, so round values of the heat capacity and the conductivity will do.
    FluidState water_state(const double celsius, const double salinity, const double sound_speed,
                           const double heat_capacity)
    {
      const double share = salinity / 1000;
      const double viscosity =
        (4.2844e-5 + 1 / (0.157 * std::pow(celsius + 64.993, 2) - 91.296)) *
        (1 + share * polynomial(std::array{1.541, 1.998e-2, -9.52e-5}, celsius) +
         share * share * polynomial(std::array{7.974, -7.561e-2, 4.724e-4}, celsius));
      constexpr double conductivity = 0.6;
      const double density = water_density(celsius, salinity);
      const double expansion =
        (water_density(celsius - 0.5, salinity) - water_density(celsius + 0.5, salinity)) / density;
      return {sound_speed, density, viscosity, viscosity * heat_capacity / conductivity,
              1 + (celsius + zero_celsius) * std::pow(expansion * sound_speed, 2) / heat_capacity};
    }

    /// The sound speed is Marczak's.
    FluidState fresh_water_at(const double celsius)
    {
      constexpr std::array speed{1402.385,    5.038813,     -5.799136e-2,
                                 3.287156e-4, -1.398845e-6, 2.787860e-9};
      return water_state(celsius, 0, polynomial(speed, celsius), 4180);
    }

    /// The sound speed is Mackenzie's.
    FluidState sea_water_at(const double celsius)
    {
      constexpr std::array speed{1448.96, 4.591, -5.304e-2, 2.374e-4};
      return water_state(celsius, 35, polynomial(speed, celsius), 3990);
    }

    const std::vector<NamedMedium> &named_media()
    {
      static const std::vector<NamedMedium> media{{"air", -30, 60, air_at},
                                                  {"water", 0, 40, fresh_water_at},
                                                  {"sea water", -2, 30, sea_water_at}};
      return media;
    }

    /// A resolved parameter file has both the medium and the values that it set.
    void take_from_medium(ParameterValues &values, const std::string &key, const double value,
                          double &setting)
    {
      if (values.is_changed(key) && std::abs(setting / value - 1) > 1e-4)
        values.refuse(key, text("Waves/Medium sets this to ", rounded_text(value, 6),
                                " at this Waves/Temperature. Leave one of them out."));
      setting = value;
      values.replace(key, exact_text(value));
    }

    void refuse_without_medium(const ParameterValues &values)
    {
      for (const auto &[key, is_set] :
           {std::pair("Waves/Temperature", values.is_changed("Waves/Temperature")),
            {"Waves/Wall loss", values.text_of("Waves/Wall loss") == "true"},
            {"Waves/Plate distance", values.is_given("Waves/Plate distance")}})
        if (is_set)
          values.refuse(key, "this needs Waves/Medium, which says what the host is.");
    }
  } // namespace

  const NamedMedium &named_medium(const std::string &name)
  {
    for (const NamedMedium &medium : named_media())
      if (medium.name == name)
        return medium;
    throw RunError("There is no medium " + name + ".");
  }

  void declare_named_medium(ParameterValues &values)
  {
    std::vector<std::string> names;
    for (const NamedMedium &medium : named_media())
      names.push_back(medium.name);
    values.declare_entry(
      "Waves/Medium", "", Pattern::choice(names),
      "The host by name. This sets Sound speed and Density, in Length unit, seconds and "
      "kg/m³. Sea water has 35 g of salt a kilogram, and lies at the surface.");
    values.declare_entry("Waves/Temperature", "20", Pattern::number(-273.15),
                         "The temperature of that medium, in degrees Celsius.");
    values.declare_entry(
      "Waves/Wall loss", "", Pattern::boolean(),
      "Whether the medium's viscous and thermal layers take sound from the parts, and from every "
      "sound-hard wall but the ground. Blank: true in air.");
    values.declare_entry(
      "Waves/Plate distance", "", Pattern::above(0),
      "In 2D, the gap between two plates that hold the medium. Their layers then damp every wave.");
  }

  void parse_named_medium(ParameterValues &values, const LengthUnit &unit, MediumSettings &host)
  {
    host.name = values.text_of("Waves/Medium");
    if (host.name.empty())
      return refuse_without_medium(values);
    if (unit.name.empty())
      values.refuse("Waves/Medium", "its sound speed needs Geometry/Length unit.");
    const NamedMedium &medium = named_medium(host.name);
    host.temperature = values.number("Waves/Temperature");
    if (host.temperature < medium.lowest_temperature ||
        host.temperature > medium.highest_temperature)
      values.refuse("Waves/Temperature", text("this is in degrees Celsius, and the formulas for ",
                                              host.name, " hold from ", medium.lowest_temperature,
                                              " to ", medium.highest_temperature, "."));

    const FluidState state = medium.at(host.temperature);
    take_from_medium(values, "Waves/Sound speed", state.sound_speed / unit.metres,
                     host.sound_speed);
    take_from_medium(values, "Waves/Density", state.density, host.density);
    host.layers = {state.viscosity / (state.density * unit.metres * unit.metres),
                   state.prandtl_number, state.heat_capacity_ratio};
    host.wall_loss = values.is_given("Waves/Wall loss")
                       ? values.text_of("Waves/Wall loss") == "true"
                       : host.name == "air";
    host.plate_distance = values.optional_number("Waves/Plate distance");
  }

  MediumSettings warmed(const MediumSettings &host, const double kelvin)
  {
    const NamedMedium &medium = named_medium(host.name);
    const FluidState before = medium.at(host.temperature);
    const FluidState after = medium.at(host.temperature + kelvin);
    const double density_factor = after.density / before.density;
    MediumSettings warmer = host.changed_by(after.sound_speed / before.sound_speed, density_factor);
    warmer.temperature += kelvin;
    warmer.layers = {host.layers.kinematic_viscosity * after.viscosity /
                       (before.viscosity * density_factor),
                     after.prandtl_number, after.heat_capacity_ratio};
    return warmer;
  }
} // namespace cloak

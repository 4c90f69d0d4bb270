#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/base/text.h>
#include <cloak/formats/table_row.h>
#include <cloak/material/boundary_condition.h>
#include <cloak/material/surroundings.h>

#include <algorithm>

namespace cloak
{
  namespace
  {
    constexpr const char *condition_key = "Geometry/Obstacle condition";

    /// Returns the numbers between commas, or an empty list if there is anything else.
    std::vector<double> plain_numbers(const std::string_view list)
    {
      std::vector<double> numbers;
      for (const std::string_view piece : split(list, ','))
        if (const auto number = parse_fraction(piece))
          numbers.push_back(*number);
        else
          return {};
      return numbers;
    }

    Wall checked_wall(const ParameterValues &values, const std::string &key,
                      const MediumSettings &host, Wall wall)
    {
      try
      {
        make_boundary_condition(wall, host);
      }
      catch (const InputError &error)
      {
        values.refuse(key, error.what());
      }
      return wall;
    }

    /// Returns why a positive sound speed is implausible beside the host's, or an empty string.
    std::string fault_of_speed(const Fluid &fluid)
    {
      // A nearly rigid solid is a useful test, so a solid may be much faster than a fluid.
      if (fluid.is_solid() && fluid.sound_speed > 1)
        return fluid.sound_speed > 1e4
                 ? "the sound speed is more than 10,000 times Waves/Sound speed. Check the units."
                 : "";
      if (fluid.sound_speed > 0 && std::abs(std::log(fluid.sound_speed)) > 5)
        return "the sound speed is more than a factor of 148 from Waves/Sound speed. Check the "
               "units.";
      return "";
    }

    void check_fluid(const ParameterValues &values, const std::string &key,
                     const MediumSettings &host, const Fluid &fluid)
    {
      if (const std::string fault = fault_of_speed(fluid); !fault.empty())
        values.refuse(key,
                      fault + " " + speed_advice(host, values.text_of("Geometry/Length unit")));
      if (const std::string fault = fault_of(fluid); !fault.empty())
        values.refuse(key, fault);
    }

    Fluid checked_fluid(const ParameterValues &values, const std::string &key,
                        const MediumSettings &host, const std::vector<double> &numbers)
    {
      const Fluid fluid{numbers[0] / host.density, numbers[1] / host.sound_speed,
                        numbers.size() > 2 ? numbers[2] : 0};
      check_fluid(values, key, host, fluid);
      return fluid;
    }

    /// A higher shear speed would mean a negative bulk modulus.
    bool is_too_stiff_in_shear(const double longitudinal_speed, const double shear_speed)
    {
      return longitudinal_speed > 0 && shear_speed > std::sqrt(0.75) * longitudinal_speed;
    }

    /// The numbers are the density, the two speeds, and perhaps an attenuation.
    Fluid checked_solid(const ParameterValues &values, const std::string &key,
                        const MediumSettings &host, const GeometrySettings &geometry,
                        const std::vector<double> &numbers)
    {
      if (geometry.dimension == 3)
        values.refuse(key, "an elastic solid is not supported in full 3D. Set Geometry/Symmetry = "
                           "axial for a body of revolution, or take it as a wall or a fluid.");
      if (numbers.size() != 3 && numbers.size() != 4)
        values.refuse(key,
                      "a solid has a density, a longitudinal speed, a shear speed and perhaps an "
                      "attenuation, as in hull: elastic 7850, 5900, 3200.");
      if (numbers[2] == 0)
        values.refuse(key,
                      "a solid with the shear speed 0 is a fluid. Set Obstacle condition = fluid, "
                      "or give a region only its density and sound speed.");
      if (numbers[2] < 0 || is_too_stiff_in_shear(numbers[1], numbers[2]))
        values.refuse(key,
                      text("the shear speed ", numbers[2],
                           " must lie between 0 and √3/2 of the longitudinal speed ", numbers[1],
                           ", or the solid's bulk modulus would be negative. Check that "
                           "the two are not swapped."));
      const Fluid solid{numbers[0] / host.density, numbers[1] / host.sound_speed,
                        numbers.size() > 3 ? numbers[3] : 0, numbers[2] / host.sound_speed};
      check_fluid(values, key, host, solid);
      return solid;
    }

    void read_elastic_obstacle(const ParameterValues &values, const MediumSettings &host,
                               GeometrySettings &geometry)
    {
      const std::string shear_key = "Geometry/Obstacle shear speed";
      const std::vector numbers{
        values.number("Geometry/Obstacle density"), values.number("Geometry/Obstacle sound speed"),
        values.number(shear_key), values.number("Geometry/Obstacle attenuation")};
      const bool is_shear_at_fault =
        geometry.dimension == 2 &&
        (numbers[2] == 0 || is_too_stiff_in_shear(numbers[1], numbers[2]));
      geometry.fluids = {checked_solid(values, is_shear_at_fault ? shear_key : condition_key, host,
                                       geometry, numbers)};
      const std::string thickness_key = "Geometry/Obstacle thickness";
      geometry.shell_thickness = values.optional_number(thickness_key);
      if (!geometry.shell_thickness)
        return;
      // Nothing presses on the shell from within.
      geometry.walls[0] = {"sound-soft"};
      if (geometry.outline_files.empty() && *geometry.shell_thickness >= geometry.obstacle_radius)
        values.refuse(thickness_key,
                      text("a wall so thick fills the whole body, whose radius is ",
                           geometry.obstacle_radius,
                           ". Make it thinner, or leave it blank for a solid body."));
      if (*geometry.shell_thickness < 1e-4 * geometry.obstacle_radius)
        values.refuse(thickness_key,
                      "the limit is a ten-thousandth of the radius. Check the units.");
    }

    void read_obstacle(const ParameterValues &values, const MediumSettings &host,
                       GeometrySettings &geometry)
    {
      const std::string condition = values.text_of(condition_key);
      const auto check_given_for = [&](const std::string &reader, const std::string &key)
      {
        if (condition == reader && !values.is_given(key))
          values.refuse(condition_key, text("this needs ", key, "."));
        if (condition != reader && values.is_given(key))
          values.refuse(key, text("this is read only with Obstacle condition = ", reader,
                                  ". Set that, or leave this blank."));
      };
      geometry.condition_is_given = values.is_given(condition_key);
      for (const WallType &type : wall_types())
      {
        const std::string key = "Geometry/Obstacle " + type.name;
        if (!type.numbers_meaning.empty())
          check_given_for(type.name, key);
        if (condition == type.name)
          geometry.walls[0] =
            type.numbers_meaning.empty()
              ? Wall{condition}
              : checked_wall(values, key, host, {condition, plain_numbers(values.text_of(key))});
      }
      const bool is_elastic = condition == "elastic";
      check_given_for(is_elastic ? condition : "fluid", "Geometry/Obstacle density");
      check_given_for(is_elastic ? condition : "fluid", "Geometry/Obstacle sound speed");
      check_given_for("elastic", "Geometry/Obstacle shear speed");
      for (const char *key : {"Geometry/Obstacle attenuation", "Geometry/Obstacle thickness"})
        if (!is_elastic && values.is_changed(key))
          values.refuse(
            key,
            "this is read only with Obstacle condition = elastic. Set that, or leave this out.");
      geometry.has_fluid_obstacle = is_elastic || condition == "fluid";
      if (!geometry.has_fluid_obstacle)
        return;
      if (geometry.shape == Shape::mesh)
        values.refuse(condition_key,
                      "a hole in a mesh cannot be filled. Mesh the obstacle too, and give its "
                      "density and sound speed in Geometry/Regions, as in gas: 1.2, 343 or hull: "
                      "elastic 7850, 5900, 3200.");
      if (geometry.shape != Shape::surface && geometry.outline_files.empty() &&
          geometry.obstacle_radius == 0)
        values.refuse(condition_key, "with Obstacle radius = 0 there is nothing to fill.");
      if (is_elastic)
        read_elastic_obstacle(values, host, geometry);
      else
        geometry.fluids = {checked_fluid(values, condition_key, host,
                                         {values.number("Geometry/Obstacle density"),
                                          values.number("Geometry/Obstacle sound speed")})};
    }

    /// Reads a wall's name, in which a space or an underscore may stand for a hyphen, and its
    /// numbers.
    std::optional<Wall> wall_named(const std::string &words)
    {
      for (const WallType &type : wall_types())
        for (const char *joint : {"-", " ", "_", "\u2013"})
        {
          std::string name = folded(type.name);
          replace_all(name, "-", joint);
          if (type.numbers_meaning.empty() ? words == name : words.rfind(name + ' ', 0) == 0)
            return Wall{type.name, plain_numbers(words.substr(name.size()))};
        }
      return {};
    }

    std::vector<GroupSetting> read_groups(const ParameterValues &values, const std::string &key,
                                          const MediumSettings &host, GeometrySettings &geometry)
    {
      constexpr std::size_t most_groups = 1000;
      const bool takes_fluids = key == "Geometry/Regions";
      if (values.is_given(key) && geometry.shape != Shape::mesh &&
          !(takes_fluids && geometry.shape == Shape::outline))
        values.refuse(key,
                      text("this is read only with Shape = mesh", takes_fluids ? " or outline" : "",
                           ". Set that, or leave this blank."));
      std::vector<GroupSetting> groups;
      for (const std::string &entry : split_cells(values.text_of(key), ';'))
      {
        if (groups.size() == most_groups)
          values.refuse(key, text("the limit is ", most_groups, " groups."));
        const std::size_t colon = entry.rfind(':');
        const std::string words = colon == std::string::npos ? "" : folded(entry.substr(colon + 1));
        GroupSetting group{std::string(trimmed(entry.substr(0, colon)))};
        std::vector<Wall> &walls = geometry.walls;
        if (const auto wall = wall_named(words))
        {
          checked_wall(values, key, host, *wall);
          group.wall =
            static_cast<int>(std::find(walls.begin(), walls.end(), *wall) - walls.begin());
          if (group.wall == static_cast<int>(walls.size()))
            walls.push_back(*wall);
        }
        else if (const std::string solid = "elastic"; takes_fluids && words.rfind(solid, 0) == 0)
        {
          group.fluid = count(geometry.fluids);
          geometry.fluids.push_back(
            checked_solid(values, key, host, geometry, plain_numbers(words.substr(solid.size()))));
        }
        else if (const std::vector<double> numbers = plain_numbers(words);
                 takes_fluids && (numbers.size() == 2 || numbers.size() == 3))
        {
          group.fluid = static_cast<int>(geometry.fluids.size());
          geometry.fluids.push_back(checked_fluid(values, key, host, numbers));
        }
        else if (takes_fluids && (words == "keep-out" || words == "keep out" ||
                                  words == "keep_out" || words == "keepout"))
          group.keeps_out = true;
        else if (words != "ignored")
          values.refuse(
            key,
            text(
              excerpt(entry), " is not understood. After each name and a colon, write ",
              takes_fluids ? "a density and a sound speed as in 1.2, 343, or elastic 7850, 5900, "
                             "3200, or keep-out, "
                           : "",
              "sound-hard, sound-soft, impedance 2, 1 or ignored. Put semicolons between groups."));
        for (const GroupSetting &other : groups)
          if (folded(other.name) == folded(group.name))
            values.refuse(key, excerpt(group.name) + " appears twice.");
        groups.push_back(group);
      }
      return groups;
    }
  } // namespace

  std::string speed_advice(const MediumSettings &host, const std::string &length_unit)
  {
    return text("The host's sound speed is ", rounded_text(host.sound_speed, 7),
                length_unit.empty() ? "."
                                    : ", and speeds are in " + length_unit + " per unit of time.");
  }

  std::string fault_of(const Fluid &fluid)
  {
    if (!(fluid.density > 0 && fluid.sound_speed > 0))
      return "the density and the sound speed must be above 0.";
    if (fluid.attenuation < 0 || fluid.attenuation > 10)
      return "the attenuation must lie from 0 to 10, with a decimal point. The wavenumber is "
             "multiplied by 1 + i times it.";
    if (std::string fault = fault_of_speed(fluid); !fault.empty())
      return fault;
    if (std::abs(std::log10(fluid.density)) > 6)
      return "the density is more than a factor of a million from Waves/Density. Check the units, "
             "or take it as a wall.";
    return "";
  }

  void declare_surroundings(ParameterValues &values)
  {
    std::vector<std::string> conditions;
    for (const WallType &type : wall_types())
      conditions.push_back(type.name);
    conditions.insert(conditions.end(), {"fluid", "elastic"});
    values.declare_entry(condition_key, conditions[0], Pattern::choice(conditions),
                         "Whether the obstacle is rigid, free of pressure, lined, filled with "
                         "another fluid, or an elastic solid.");
    for (const WallType &type : wall_types())
      if (!type.numbers_meaning.empty())
        values.declare_entry("Geometry/Obstacle " + type.name, "", Pattern::text(),
                             type.numbers_meaning);
    values.declare_entry(
      "Geometry/Obstacle density", "", Pattern::above(0),
      "The density of a fluid or elastic obstacle, in the unit of Waves/Density.");
    values.declare_entry("Geometry/Obstacle sound speed", "", Pattern::above(0),
                         "The sound speed of a fluid obstacle, or the longitudinal speed of an "
                         "elastic one, in the unit of Waves/Sound speed.");
    values.declare_entry("Geometry/Obstacle shear speed", "", Pattern::number(0, 1e100),
                         "The speed of an elastic obstacle's shear waves, in the same unit.");
    values.declare_entry(
      "Geometry/Obstacle attenuation", "0", Pattern::number(0, 10),
      "The wavenumbers of an elastic obstacle's two waves are multiplied by 1 + i times this.");
    values.declare_entry("Geometry/Obstacle thickness", "", Pattern::above(0),
                         "Makes an elastic obstacle an empty shell, whose wall reaches this far "
                         "inward from the outline. Blank: it is solid.");
    values.declare_entry(
      "Geometry/Regions", "", Pattern::text(),
      "Groups of the mesh by name or tag, layers of a drawing, or outline files by their name "
      "without the extension, as in gas: 1.2, 343; rubber: 1100, 1000, 0.1. A region "
      "has a density, a sound speed and perhaps an attenuation; or it is a solid, as in hull: "
      "elastic 7850, 5900, 3200, with its density, its two speeds and perhaps an attenuation; or a "
      "wall as in "
      "Boundaries; or it is a keep-out, which is host where nothing is designed; or it is "
      "ignored.");
    values.declare_entry(
      "Geometry/Boundaries", "", Pattern::text(),
      "The walls of the mesh's groups of curves or faces, as in plate: sound-hard; liner: "
      "impedance 2, 1; probe: ignored. A group within the fluid becomes a thin plate.");
  }

  void parse_surroundings(const ParameterValues &values, const MediumSettings &host,
                          GeometrySettings &geometry)
  {
    read_obstacle(values, host, geometry);
    geometry.regions = read_groups(values, "Geometry/Regions", host, geometry);
    geometry.boundaries = read_groups(values, "Geometry/Boundaries", host, geometry);
  }
} // namespace cloak

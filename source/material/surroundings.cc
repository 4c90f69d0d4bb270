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

    Fluid checked_fluid(const ParameterValues &values, const std::string &key,
                        const MediumSettings &host, const std::vector<double> &numbers)
    {
      const Fluid fluid{numbers[0] / host.density, numbers[1] / host.sound_speed,
                        numbers.size() > 2 ? numbers[2] : 0};
      if (const std::string fault = fault_of(fluid); !fault.empty())
        values.refuse(key, fault);
      return fluid;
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
      check_given_for("fluid", "Geometry/Obstacle density");
      check_given_for("fluid", "Geometry/Obstacle sound speed");
      geometry.has_fluid_obstacle = condition == "fluid";
      if (!geometry.has_fluid_obstacle)
        return;
      if (geometry.shape == Shape::mesh)
        values.refuse(condition_key,
                      "a hole in a mesh cannot be filled. Mesh the obstacle too, and give its "
                      "density and sound speed in Geometry/Regions, as in gas: 1.2, 343.");
      if (geometry.shape != Shape::surface && geometry.outline_files.empty() &&
          geometry.obstacle_radius == 0)
        values.refuse(condition_key, "with Obstacle radius = 0 there is nothing to fill.");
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
              takes_fluids ? "a density and a sound speed as in 1.2, 343, or keep-out, " : "",
              "sound-hard, sound-soft, impedance 2, 1 or ignored. Put semicolons between groups."));
        for (const GroupSetting &other : groups)
          if (folded(other.name) == folded(group.name))
            values.refuse(key, excerpt(group.name) + " appears twice.");
        groups.push_back(group);
      }
      return groups;
    }
  } // namespace

  std::string fault_of(const Fluid &fluid)
  {
    if (!(fluid.density > 0 && fluid.sound_speed > 0))
      return "the density and the sound speed must be above 0.";
    if (fluid.attenuation < 0 || fluid.attenuation > 10)
      return "the attenuation must lie from 0 to 10, with a decimal point. The wavenumber is "
             "multiplied by 1 + i times it.";
    if (std::abs(std::log(fluid.sound_speed)) > 5)
      return "the sound speed is more than a factor of 148 from Waves/Sound speed. Check the "
             "units.";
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
    conditions.emplace_back("fluid");
    values.declare_entry(
      condition_key, conditions[0], Pattern::choice(conditions),
      "Whether the obstacle is rigid, free of pressure, lined, or filled with another fluid.");
    for (const WallType &type : wall_types())
      if (!type.numbers_meaning.empty())
        values.declare_entry("Geometry/Obstacle " + type.name, "", Pattern::text(),
                             type.numbers_meaning);
    values.declare_entry("Geometry/Obstacle density", "", Pattern::above(0),
                         "The density of a fluid obstacle, in the unit of Waves/Density.");
    values.declare_entry("Geometry/Obstacle sound speed", "", Pattern::above(0),
                         "The sound speed of a fluid obstacle, in the unit of Waves/Sound speed.");
    values.declare_entry(
      "Geometry/Regions", "", Pattern::text(),
      "Groups of the mesh by name or tag, layers of a drawing, or outline files by their name "
      "without the extension, as in gas: 1.2, 343; rubber: 1100, 1000, 0.1. A region "
      "has a density, a sound speed and perhaps an attenuation; or a wall as in "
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

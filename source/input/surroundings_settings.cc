#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/base/text.h>
#include <cloak/input/surroundings_settings.h>
#include <cloak/formats/table_row.h>

#include <algorithm>

namespace cloak
{
  namespace
  {
    constexpr const char *condition_key = "Geometry/Obstacle condition";

    /// Numbers between commas, or nothing if there is anything else.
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

    Wall impedance_wall(const ParameterValues &values, const std::string &key,
                        const std::string_view list)
    {
      const std::vector<double> parts = plain_numbers(list);
      if (parts.empty() || parts.size() > 2)
        values.refuse(key, "write an impedance as its real and its imaginary part, with decimal "
                           "points, as in 830, 415.");
      if (parts[0] < 0)
        values.refuse(key, "a wall whose impedance has a negative real part would send out energy. "
                           "The velocity counts into the wall.");
      const std::complex<double> impedance =
        std::complex(parts[0], parts.size() == 2 ? parts[1] : 0) /
        (values.number("Waves/Density") * values.number("Waves/Sound speed"));
      if (!(std::abs(impedance) > 1e-8) || !std::isfinite(std::abs(impedance)))
        values.refuse(key, "an impedance of next to 0 is sound-soft, and an infinite one "
                           "sound-hard. Say that instead.");
      return {WallKind::impedance, impedance};
    }

    Fluid checked_fluid(const ParameterValues &values, const std::string &key,
                        const std::vector<double> &numbers)
    {
      const Fluid fluid{numbers[0] / values.number("Waves/Density"),
                        numbers[1] / values.number("Waves/Sound speed"),
                        numbers.size() > 2 ? numbers[2] : 0};
      if (const std::string fault = fault_of(fluid); !fault.empty())
        values.refuse(key, fault);
      return fluid;
    }

    void read_obstacle(const ParameterValues &values, GeometrySettings &geometry)
    {
      const std::string condition = values.text_of(condition_key);
      for (const auto &[reader, key] : {std::pair("impedance", "Geometry/Obstacle impedance"),
                                        {"fluid", "Geometry/Obstacle density"},
                                        {"fluid", "Geometry/Obstacle sound speed"}})
      {
        if (condition == reader && !values.is_given(key))
          values.refuse(condition_key, text("this needs ", key, "."));
        if (condition != reader && values.is_given(key))
          values.refuse(key, text("this is read only with Obstacle condition = ", reader,
                                  ". Set that, or leave this blank."));
      }
      geometry.condition_is_given = values.is_given(condition_key);
      geometry.has_fluid_obstacle = condition == "fluid";
      if (condition == "sound-soft")
        geometry.walls[0].kind = WallKind::sound_soft;
      if (condition == "impedance")
        geometry.walls[0] = impedance_wall(values, "Geometry/Obstacle impedance",
                                           values.text_of("Geometry/Obstacle impedance"));
      if (!geometry.has_fluid_obstacle)
        return;
      if (geometry.shape == Shape::mesh)
        values.refuse(condition_key,
                      "a hole in a mesh cannot be filled. Mesh the obstacle too, and give its "
                      "density and sound speed in Geometry/Regions, as in gas: 1.2, 343.");
      if (geometry.shape == Shape::ball && geometry.obstacle_radius == 0)
        values.refuse(condition_key, "with Obstacle radius = 0 there is nothing to fill.");
      geometry.fluids = {checked_fluid(values, condition_key,
                                       {values.number("Geometry/Obstacle density"),
                                        values.number("Geometry/Obstacle sound speed")})};
    }

    std::optional<Wall> wall_named(const ParameterValues &values, const std::string &key,
                                   const std::string &words)
    {
      for (const auto &[kind, name] :
           {std::pair(WallKind::sound_hard, "hard"), {WallKind::sound_soft, "soft"}})
        for (const char *joint : {"-", " ", "_", "\u2013"})
          if (words == text("sound", joint, name))
            return Wall{kind};
      const std::string_view impedance = "impedance ";
      if (words.rfind(impedance, 0) == 0)
        return impedance_wall(values, key, words.substr(impedance.size()));
      return {};
    }

    std::vector<GroupSetting> read_groups(const ParameterValues &values, const std::string &key,
                                          GeometrySettings &geometry)
    {
      constexpr std::size_t most_groups = 1000;
      if (values.is_given(key) && geometry.shape != Shape::mesh)
        values.refuse(key, "this is read only with Shape = mesh. Set that, or leave this blank.");
      const bool takes_fluids = key == "Geometry/Regions";
      std::vector<GroupSetting> groups;
      for (const std::string &entry : split_cells(values.text_of(key), ';'))
      {
        if (groups.size() == most_groups)
          values.refuse(key, text("the limit is ", most_groups, " groups."));
        const std::size_t colon = entry.rfind(':');
        const std::string words = colon == std::string::npos ? "" : folded(entry.substr(colon + 1));
        GroupSetting group{std::string(trimmed(entry.substr(0, colon)))};
        std::vector<Wall> &walls = geometry.walls;
        if (const auto wall = wall_named(values, key, words))
        {
          group.wall =
            static_cast<int>(std::find(walls.begin(), walls.end(), *wall) - walls.begin());
          if (group.wall == static_cast<int>(walls.size()))
            walls.push_back(*wall);
        }
        else if (const std::vector<double> numbers = plain_numbers(words);
                 takes_fluids && (numbers.size() == 2 || numbers.size() == 3))
        {
          group.fluid = static_cast<int>(geometry.fluids.size());
          geometry.fluids.push_back(checked_fluid(values, key, numbers));
        }
        else if (words != "ignored")
          values.refuse(
            key,
            text(
              excerpt(entry), " is not understood. After each name and a colon, write ",
              takes_fluids ? "a density and a sound speed as in 1.2, 343, or " : "",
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

  void read_surroundings(const ParameterValues &values, GeometrySettings &geometry)
  {
    geometry.ground = static_cast<Ground>(values.choice("Geometry/Ground"));
    if (geometry.ground != Ground::none && geometry.dimension != 2)
      values.refuse("Geometry/Ground", "a ground is supported only with Dimension = 2.");
    if (values.text_of("Geometry/Symmetry") == "axial")
    {
      if (geometry.dimension != 3)
        values.refuse("Geometry/Symmetry", "a body of revolution needs Dimension = 3.");
      geometry.dimension = 2;
      geometry.ground = Ground::axis;
    }
    read_obstacle(values, geometry);
    geometry.regions = read_groups(values, "Geometry/Regions", geometry);
    geometry.boundaries = read_groups(values, "Geometry/Boundaries", geometry);
  }

  void check_waves_over_ground(const ParameterValues &values, const Ground ground,
                               const WaveSettings &waves, const SweepSettings &sweep)
  {
    const auto check = [&](const std::string &key, const Point &direction)
    {
      if (ground != Ground::none && ground != Ground::axis && direction[1] > 0)
        values.refuse(key, "with Geometry/Ground a wave must not travel upward. The angle -45 "
                           "comes down from the left.");
      if (ground == Ground::sound_soft && direction[1] == 0)
        values.refuse(key, "a wave along a sound-soft Geometry/Ground is cancelled by its "
                           "reflection. The angle -45 comes down from the left.");
    };
    for (const Source &source : waves.sources)
      if (!source.position)
        check(values.is_given("Waves/Directions") ? "Waves/Directions" : "Waves/Angles",
              source.direction);
    for (const double angle : sweep.angles)
      check("Sweep/Angles", direction_at(angle));
  }
} // namespace cloak

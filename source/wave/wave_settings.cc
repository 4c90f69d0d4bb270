#include <cloak/base/errors.h>
#include <cloak/parameters/parameter_lists.h>
#include <cloak/wave/wave_settings.h>

#include <algorithm>

namespace cloak
{
  namespace
  {
    void check_from_above(const ParameterValues &values, const std::string &key,
                          const Ground ground, const Point &direction)
    {
      if ((ground == Ground::sound_hard || ground == Ground::sound_soft) && direction[1] > 0)
        values.refuse(key, "with Geometry/Ground a wave must not travel upward. The angle -45 "
                           "comes down from the left.");
      if (ground == Ground::sound_soft && direction[1] == 0)
        values.refuse(key, "a wave along a sound-soft Geometry/Ground is cancelled by its "
                           "reflection. The angle -45 comes down from the left.");
    }
  } // namespace

  void WaveSettings::declare_parameters(ParameterValues &values)
  {
    const Pattern list = Pattern::text();
    values.declare_entry("Waves/Frequencies", "1", list,
                         "The frequencies in cycles per unit of time: a list, in which 2/3 and "
                         "start:step:end are allowed.");
    values.declare_entry(
      "Waves/Angles", "0", list,
      "The plane waves' directions of travel, in degrees from x towards y: a list.");
    values.declare_entry("Waves/Directions", "", list,
                         "The directions as vectors, as in 1,0,0; 0,0,1. They replace Angles.");
    values.declare_entry(
      "Waves/Point sources", "", list,
      "The positions of point sources in the host, as in -5,0; 0,5. They replace the plane waves. "
      "Each source has amplitude 1 at the centre of the box.");
    values.declare_entry(
      "Waves/Weights", "", list,
      "A weight for each wave, by frequency and within that by direction. Blank: all are 1.");
  }

  void WaveSettings::parse_parameters(const ParameterValues &values,
                                      const GeometrySettings &geometry)
  {
    frequencies = read_frequencies(values, "Waves/Frequencies");
    if (frequencies.empty())
      values.refuse("Waves/Frequencies", "give at least one frequency.");
    if (values.is_given("Waves/Point sources") && values.is_given("Waves/Directions"))
      values.refuse("Waves/Point sources",
                    "these replace the plane waves. Leave Directions blank.");
    for (const Point &position :
         read_points(values, "Waves/Point sources", geometry.space_dimension, geometry.dimension))
      sources.push_back({{}, position});
    for (const Point &direction :
         read_points(values, "Waves/Directions", geometry.space_dimension, geometry.dimension))
    {
      if (!std::isnormal(norm(direction)))
        values.refuse("Waves/Directions", "a direction cannot be the zero vector.");
      sources.push_back({(1 / norm(direction)) * direction, {}});
    }
    const std::vector<double> angles = read_numbers(values, "Waves/Angles");
    if (sources.empty())
      for (const double angle : angles)
        sources.push_back({direction_at(angle), {}});
    if (sources.empty())
      values.refuse("Waves/Angles", "give at least one angle, direction or point source.");
    for (const Source &source : sources)
      if (!source.position)
        check_from_above(values,
                         values.is_given("Waves/Directions") ? "Waves/Directions" : "Waves/Angles",
                         geometry.ground, source.direction);

    constexpr std::size_t most_waves = 10000;
    const std::size_t n_waves = frequencies.size() * sources.size();
    if (n_waves > most_waves)
      values.refuse("Waves/Frequencies",
                    text("this makes ", n_waves, " waves. The limit is ", most_waves, "."));
    weights = read_numbers(values, "Waves/Weights");
    if (weights.empty())
      weights.assign(n_waves, 1);
    if (weights.size() != n_waves)
      values.refuse("Waves/Weights", text("give one weight for each of the ", n_waves,
                                          " waves, with decimal points."));
    const auto [least, most] = std::minmax_element(weights.begin(), weights.end());
    if (*least < 0 || *most == 0)
      values.refuse("Waves/Weights", "no weight may be negative, and one must be above 0.");
  }

  void SweepSettings::declare_parameters(ParameterValues &values)
  {
    values.declare_entry("Sweep/Frequencies", "", Pattern::text(),
                         "The frequencies at which the final design is tried: a list, or "
                         "start:step:end. Blank: those of the design.",
                         OnRestart::free);
    values.declare_entry("Sweep/Angles", "", Pattern::text(),
                         "The angles of plane waves at which it is tried, in degrees. If both "
                         "lists are blank there is no sweep.",
                         OnRestart::free);
  }

  void SweepSettings::parse_parameters(const ParameterValues &values,
                                       const GeometrySettings &geometry)
  {
    frequencies = read_frequencies(values, "Sweep/Frequencies");
    angles = read_numbers(values, "Sweep/Angles");
    for (const double angle : angles)
      check_from_above(values, "Sweep/Angles", geometry.ground, direction_at(angle));
    if (frequencies.size() * angles.size() > 1000000)
      values.refuse("Sweep/Angles", "a sweep may have at most 1,000,000 waves.");
  }
} // namespace cloak

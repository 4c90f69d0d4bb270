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
    Band::declare_parameters(values);
    values.declare_entry(
      "Waves/Angles", "0", list,
      "The plane waves' directions of travel, in degrees from x towards y: a list.");
    values.declare_entry("Waves/Directions", "", list,
                         "The directions as vectors, as in 1,0,0; 0,0,1. They replace Angles.");
    values.declare_entry(
      "Waves/Point sources", "", list,
      "The positions of point sources in the host, as in -5,0; 0,5. They replace the plane waves. "
      "They too may lie far outside the mesh.");
    values.declare_entry(
      "Waves/Reference point", "", list,
      "The place at which each point source's direct wave has amplitude 1, as a plane wave has "
      "everywhere. Blank: the centre of the box.");
    values.declare_entry(
      "Waves/Weights", "", list,
      "A weight for each wave, by frequency and within that by direction; with a Band, for each "
      "direction. Blank: all are 1.");
  }

  void WaveSettings::represent_band_by(std::vector<double> chosen)
  {
    frequencies = std::move(chosen);
    weights.clear();
    for (const double share : band.value().shares(frequencies))
      for (const double weight : source_weights)
        weights.push_back(weighs_by_share ? share * weight : weight);
  }

  void WaveSettings::parse_parameters(const ParameterValues &values,
                                      const GeometrySettings &geometry, Findings &findings)
  {
    band = Band::parse_parameters(values, findings);
    if (band && values.is_given("Waves/Frequencies") && values.is_changed("Waves/Frequencies"))
      findings.notes.emplace_back("Waves/Band replaces Waves/Frequencies, which are left out.");
    // The size of the design will say how many frequencies a band needs.
    frequencies = band ? band->first_frequencies(0) : read_frequencies(values, "Waves/Frequencies");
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

    const std::vector<Point> references =
      read_points(values, "Waves/Reference point", geometry.space_dimension, geometry.dimension);
    if (references.size() > 1)
      values.refuse("Waves/Reference point", "give one position.");
    for (Source &source : sources)
      if (!references.empty() && (source.reference = references[0]) == source.position)
        values.refuse("Waves/Reference point",
                      "a point source lies there, and its wave is infinite. Take a place at some "
                      "distance from it.");

    constexpr std::size_t most_waves = 10000;
    const std::size_t n_waves = (band ? band_counts.back() : frequencies.size()) * sources.size();
    if (n_waves > most_waves)
      values.refuse(band ? "Waves/Band" : "Waves/Frequencies",
                    text("this ", band ? "may make " : "makes ", n_waves, " waves. The limit is ",
                         most_waves, "."));
    const std::size_t n_weights = band ? sources.size() : n_waves;
    weights = read_numbers(values, "Waves/Weights");
    if (weights.empty())
      weights.assign(n_weights, 1);
    if (weights.size() != n_weights)
      values.refuse("Waves/Weights",
                    text("give one weight for each of the ", n_weights,
                         band ? " directions or sources" : " waves", ", with decimal points."));
    const auto [least, most] = std::minmax_element(weights.begin(), weights.end());
    if (*least < 0 || *most == 0)
      values.refuse("Waves/Weights", "no weight may be negative, and one must be above 0.");
    if (!band)
      return;
    source_weights = weights;
    represent_band_by(frequencies);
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
    values.declare_entry(
      "Sweep/Tolerance", "0.001", Pattern::number(0, 0.1),
      "The relative error that is allowed where a sweep or a band is interpolated "
      "between solved frequencies. With 0 all of them are solved.",
      OnRestart::free);
  }

  void SweepSettings::parse_parameters(const ParameterValues &values,
                                       const GeometrySettings &geometry)
  {
    frequencies = read_frequencies(values, "Sweep/Frequencies");
    angles = read_numbers(values, "Sweep/Angles");
    tolerance = values.number("Sweep/Tolerance");
    for (const double angle : angles)
      check_from_above(values, "Sweep/Angles", geometry.ground, direction_at(angle));
    if (frequencies.size() * angles.size() > 1000000)
      values.refuse("Sweep/Angles", "a sweep may have at most 1,000,000 waves.");
  }
} // namespace cloak

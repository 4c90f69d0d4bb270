#pragma once

#include <cloak/fem/medium.h>
#include <cloak/wave/band.h>
#include <cloak/wave/random_conditions.h>

namespace cloak
{
  /// The waves that a design is made for: every frequency with every source.
  struct WaveSettings
  {
    static void declare_parameters(ParameterValues &values);
    void parse_parameters(const ParameterValues &values, const GeometrySettings &geometry,
                          Findings &findings);

    /// Makes these the frequencies that stand for the band, and gives the waves their weights.
    void represent_band_by(std::vector<double> chosen);

    double lowest_frequency() const { return band ? band->low : as_vector(frequencies).min(); }
    double highest_frequency() const { return band ? band->high : as_vector(frequencies).max(); }

    std::vector<double> frequencies;
    std::vector<Source> sources;
    /// There is a weight for each wave, by frequency and within that by source.
    std::vector<double> weights;

    /// With a band, the run chooses the frequencies, and the user gives a weight for each source.
    std::optional<Band> band = {};
    std::vector<double> source_weights = {};
    /// An objective that takes the worst wave must not weigh a frequency by its share of the band.
    bool weighs_by_share = true;

    RandomConditions conditions = {};
  };

  /// The waves on which the final design is tried. An empty list stands for that of the design.
  struct SweepSettings
  {
    static void declare_parameters(ParameterValues &values);
    void parse_parameters(const ParameterValues &values, const GeometrySettings &geometry);

    bool requested() const { return !frequencies.empty() || !angles.empty(); }
    const std::vector<double> &frequencies_or(const WaveSettings &waves) const
    {
      return frequencies.empty() ? waves.frequencies : frequencies;
    }
    double highest_frequency_or(const WaveSettings &waves) const
    {
      return frequencies.empty() ? waves.highest_frequency() : as_vector(frequencies).max();
    }

    /// Returns plane waves at the angles or, without any, the sources of these waves.
    std::vector<Source> sources_or(const WaveSettings &waves) const
    {
      std::vector<Source> sources;
      sources.reserve(angles.size());
      for (const double angle : angles)
        sources.push_back({direction_at(angle), {}});
      return sources.empty() ? waves.sources : sources;
    }

    std::vector<double> frequencies;
    /// The angles are in degrees.
    std::vector<double> angles;
    /// The relative error that a row may have, if it is interpolated between solved ones.
    double tolerance = 0;
  };
} // namespace cloak

#pragma once

#include <cloak/fem/medium.h>

namespace cloak
{
  /// A plane wave, or the wave of a point source.
  struct Source
  {
    /// For a point source, this is the direction in which its wave passes the centre.
    Point direction;
    std::optional<Point> position;
  };

  /// The waves that a design is made for: every frequency with every source.
  struct WaveSettings
  {
    static void declare_parameters(ParameterValues &values);
    void parse_parameters(const ParameterValues &values, const GeometrySettings &geometry);

    std::vector<double> frequencies;
    std::vector<Source> sources;
    /// There is a weight for each wave, by frequency and within that by source.
    std::vector<double> weights;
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

    std::vector<double> frequencies;
    /// The angles are in degrees.
    std::vector<double> angles;
  };
} // namespace cloak

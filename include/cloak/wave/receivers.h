#pragma once

#include <cloak/fem/discretization.h>
#include <cloak/formats/findings.h>
#include <cloak/wave/wave_settings.h>

namespace cloak
{
  /// The places at which the pressure is reported. They may also be the target of a goal.
  struct Receivers
  {
    static void declare_parameters(ParameterValues &values);
    void parse_parameters(const ParameterValues &values, const GeometrySettings &geometry,
                          Findings &findings);

    int size() const { return count(positions); }
    bool empty() const { return positions.empty(); }

    /// Returns x, y and z of each in turn, by which saved results are matched to them.
    std::vector<double> coordinates() const
    {
      const Matrix table = as_rows(positions);
      return {table.begin(), table.end()};
    }

    /// Returns the start of a message about one of them, with its name, place and origin.
    std::string describe(int receiver) const;

    /// Refuses a receiver that lies in a body, below the ground or on a source. Collective on the
    /// group.
    void check_places(const Discretization &space, const std::vector<Source> &sources) const;

    /// Returns the weighted mean of |p|² for each column of pressures, which have a row for each
    /// receiver. Those without a value are left out.
    Vector mean_square(const MultiVector &pressures) const;

    std::vector<Point> positions;
    /// One that the user has not named has its number, which counts from 0.
    std::vector<std::string> names;
    /// These add up to 1.
    std::vector<double> weights;

  private:
    void add(const Point &position, const std::string &origin, const std::string &name = "",
             double weight = 1);

    int dimension = 2;
    /// The setting, or the line of a file, that each comes from.
    std::vector<std::string> origins;
  };

  /// Returns the level in dB of a squared pressure, against that of the incident amplitude.
  inline double level_db(const double square)
  {
    return 10 * std::log10(square);
  }
} // namespace cloak

#pragma once

#include <cloak/wave/scattering_table.h>

namespace cloak
{
  /// Gives the rows of a sweep from those of fewer frequencies, and says which of them to solve.
  /// It interpolates with and without the nearest solved frequency, and takes the result only where
  /// both agree: in each value of the row, and in the probes of the field. Nothing here
  /// communicates.
  class SweepInterpolation
  {
  public:
    /// The sources must have been placed. With a tolerance of 0 it asks for all frequencies.
    SweepInterpolation(Domain on_domain, MediumSettings medium, std::vector<Source> all_sources,
                       std::vector<Point> receiver_positions, double relative_error);

    /// Takes solved rows, by frequency and then by source.
    void add(const std::vector<SweepPoint> &rows);

    /// Interpolates where it can, and returns those of the frequencies to solve next. There are
    /// none once all are known.
    std::vector<double> next(std::vector<double> frequencies);

    /// Returns the rows of those frequencies that are known, in their order.
    std::vector<SweepPoint> rows_at(const std::vector<double> &frequencies) const;
    std::vector<SweepPoint> solved_rows() const;
    int n_solved() const { return count(solved); }

  private:
    struct Sample
    {
      std::vector<SweepPoint> rows;
      /// One row each, of what is interpolated.
      MultiVector values;
      Matrix probes;
    };

    class Window;

    /// The phases of the way to and from the scatterer turn quickly with the frequency. These two
    /// take them out of the values, and put them back.
    MultiVector smooth_values(const std::vector<SweepPoint> &rows) const;
    std::vector<SweepPoint> rows_from(double frequency, const MultiVector &values) const;
    Complex echo_phase(double k, int source) const;
    Complex receiver_phase(double k, int source, int receiver) const;

    /// Tries frequencies that lie between the same two solved ones, and returns those that fail.
    std::vector<double> interpolate(const std::vector<double> &frequencies);
    bool agree(const std::vector<SweepPoint> &first, const std::vector<SweepPoint> &second) const;

    Domain domain;
    MediumSettings host;
    std::vector<Source> sources;
    std::vector<Point> receivers;
    double tolerance;
    std::map<double, Sample> solved;
    std::map<double, std::vector<SweepPoint>> interpolated;
    /// Whether those rows were all made from the samples that there are now.
    bool is_confirmed = false;
  };
} // namespace cloak

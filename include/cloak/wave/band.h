#pragma once

#include <cloak/base/dense.h>
#include <cloak/formats/findings.h>
#include <cloak/parameters/parameter_values.h>

namespace cloak
{
  /// A range of frequencies, and the spectrum by which a mean over it is weighted. Lists of
  /// frequencies are in rising order.
  class Band
  {
  public:
    /// `spectrum` has the level per hertz in dB at frequencies that cover the band. Between those
    /// it is linear in the logarithm of the frequency.
    Band(double lowest, double highest, std::map<double, double> spectrum);

    static void declare_parameters(ParameterValues &values);
    /// Returns nothing if Waves/Band is blank.
    static std::optional<Band> parse_parameters(const ParameterValues &values, Findings &findings);

    /// Returns the frequencies with which a design starts, if sound takes that time to cross it.
    std::vector<double> first_frequencies(double crossing_time) const;
    /// Returns the middle of each gap that the frequencies leave, also towards the band's ends.
    std::vector<double> between(const std::vector<double> &frequencies) const;
    /// Returns the middles of n equal parts.
    std::vector<double> evenly(int n) const;

    /// Returns for each frequency the share of the spectrum's power that lies nearest to it.
    Vector shares(const std::vector<double> &frequencies) const;

    double low;
    double high;

  private:
    double power_between(double from, double to) const;

    std::map<double, double> levels;
  };

  /// The numbers of frequencies that a design may have. They have many divisors, so that most
  /// launches can share them out, and the design does not depend on the launch.
  constexpr std::array<int, 9> band_counts{4, 6, 8, 12, 16, 24, 32, 48, 64};

  /// Returns the first of those that is at least n, or else the last.
  int band_count_from(double n);
} // namespace cloak

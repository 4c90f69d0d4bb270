#pragma once

#include <cloak/wave/wave_set.h>

namespace cloak
{
  /// How well the frequencies of some waves stand for their band, at their present material. An
  /// optimizer digs a narrow hole at each frequency that it sees, unless they are close enough.
  class BandCheck
  {
  public:
    /// Solves between the frequencies. Collective on all ranks.
    explicit BandCheck(WaveSet &waves);

    /// Returns whether the frequencies give the band's mean to about 0.4 dB. Under the noise a
    /// design is judged by `noisy_mean`, beside which Q itself may be negligible.
    bool is_resolved(double noisy_mean) const;

    /// Returns the frequencies with those added at which they fail most, in rising order.
    std::vector<double> more_frequencies() const;

    /// The band's mean of Q from the waves' own frequencies, and with those between them too.
    double own_mean = 0;
    double finer_mean = 0;

  private:
    double bare_mean = 0;
    std::vector<double> own;
    /// The frequencies between, by what the mean misses around each.
    std::multimap<double, double, std::greater<>> by_error;
  };
} // namespace cloak
